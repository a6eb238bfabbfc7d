"use strict";

const EVIDENCE = "Corrected against the picture of the page, in the review page.";
const status = document.getElementById("status");
const missing = document.getElementById("missing");
const boxes = [...document.querySelectorAll(".row")];
const lines = [...document.querySelectorAll(".line")]
  .sort((a, b) => a.dataset.order - b.dataset.order)
  .map((section) => [...section.querySelectorAll(".row")]);
let unsaved = false;

// A line's number as it stands, however misread, and the rest of its first row.
function splitNumber(text) {
  const head = (/^(?=\S*\d)[\dOolI|@SB\ufffd]{1,5}(?= |$)/.exec(text) || /^\d*/.exec(text))[0];
  return [head, text.slice(head.length)];
}

function scannedRows(line) {
  return line.map((box, at) => (at ? box.defaultValue : splitNumber(box.defaultValue)[1]));
}

function count(rows, fragment) {
  return rows.reduce((sum, row) => sum + row.split(fragment).length - 1, 0);
}

// The shortest change that can apply in only one place among these rows.
function replacement(before, after, rows) {
  let start = 0;
  let tail = 0;
  const shorter = Math.min(before.length, after.length);
  while (start < shorter && before[start] === after[start]) start++;
  while (tail < shorter - start && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  for (let margin = 3; margin < before.length + 4; margin++) {
    const cut = (text) =>
      text.slice(Math.max(start - margin, 0), text.length - Math.max(tail - margin, 0));
    const change = { old: cut(before), new: cut(after) };
    const done = change.new.includes(change.old) && count(rows, change.new) > 0;
    if (change.old && count(rows, change.old) === 1 && !done) return change;
  }
  return null;
}

function errataOf(line) {
  const [scanned, body] = splitNumber(line[0].defaultValue);
  const rows = scannedRows(line);
  if (line.every((box) => !box.value.trim())) {
    const number = parseInt(scanned, 10) || 0;
    return rows.reverse().map((row) => ({ kind: "delete", line: number, starts: row.trim() }));
  }
  const typed = /^\s*(\d+)(.*)/.exec(line[0].value);
  if (!typed || Number(typed[1]) > 65529) {
    throw new Error(`Line ${scanned} must start with a number up to 65529.`);
  }
  const number = Number(typed[1]);
  const entries = [];
  if (typed[1] !== scanned) {
    const starts = body.trim();
    const alike = lines.map((other) => splitNumber(other[0].defaultValue))
      .filter(([head, rest]) => head === scanned && rest.trim().startsWith(starts));
    if (alike.length > 1) {
      throw new Error(`Errata cannot tell the lines numbered ${scanned} apart: both start alike.`);
    }
    entries.push({ kind: "number", line: number, old: scanned, starts });
  }
  // A line that was misread with this number answers to it too.
  const twins = lines
    .filter((other) => other !== line && parseInt(other[0].defaultValue, 10) === number)
    .flatMap(scannedRows);
  line.forEach((box, at) => {
    const wanted = (at ? box.value : typed[2]).trimEnd();
    if (wanted === rows[at]) return;
    const change = replacement(rows[at], wanted, [...rows, ...twins]);
    if (!change) {
      throw new Error(`Errata cannot point to that row of line ${number}. Empty the line, and type it under "Missing lines".`);
    }
    entries.push({ kind: "replace", line: number, ...change });
    rows[at] = wanted;
  });
  return entries;
}

function insertions() {
  return missing.value.split(/\n(?=\s*\d)/).filter((text) => text.trim()).map((text) => {
    const typed = /^\s*(\d+)\s*(\S.*)/s.exec(text);
    if (!typed) throw new Error("Each missing line needs its number and its text.");
    return { kind: "insert", line: Number(typed[1]), text: typed[2].trim() };
  });
}

function isChanged(box) {
  return box.value !== box.defaultValue;
}

function errataFile() {
  const changed = lines.filter((line) => line.some(isChanged));
  const entries = [...changed.flatMap(errataOf), ...insertions()];
  // JSON's strings are TOML's too.
  const tables = entries.map((entry) =>
    Object.entries({ ...entry, evidence: EVIDENCE })
      .map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`)
      .join(""));
  return ["format = 1\n", ...tables].join("\n[[erratum]]\n");
}

function say(text, isError = false) {
  status.textContent = text;
  status.classList.toggle("error", isError);
}

function noteChange() {
  unsaved = true;
  boxes.forEach((box) => box.classList.toggle("changed", isChanged(box)));
  say(`Lines changed: ${lines.filter((line) => line.some(isChanged)).length}`);
}

// The box that holds a doubt, and its place there. Offsets count characters of the scanned line.
function locate(doubt) {
  let start = Number(doubt.dataset.start);
  const length = doubt.dataset.end - start;
  for (const box of doubt.parentNode.querySelectorAll(".row")) {
    const scanned = [...box.defaultValue];
    if (start <= scanned.length) {
      const offset = (at) => scanned.slice(0, at).join("").length;
      return [box, offset(start), offset(start + length)];
    }
    start -= scanned.length + 1;
  }
}

function useAlternative(doubt, text) {
  const [box, start, end] = locate(doubt);
  const scanned = box.defaultValue;
  box.focus();
  // After an edit that changed the length, the place is known only if one side of it is intact.
  let shift = 0;
  if (box.value.length !== scanned.length && !box.value.startsWith(scanned.slice(0, end))) {
    if (!box.value.endsWith(scanned.slice(start))) return say("Type this correction by hand.", true);
    shift = box.value.length - scanned.length;
  }
  box.setRangeText(text, start + shift, end + shift, "select");
  noteChange();
}

function save() {
  try {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([errataFile()], { type: "application/toml" }));
    link.download = "errata.toml";
    link.click();
    unsaved = false;
    say("Saved as errata.toml, in your browser's folder for downloads.");
  } catch (error) {
    say(error.message, true);
  }
}

function goTo(box) {
  box.focus();
  const doubt = box.parentNode.querySelector(".doubt");
  const [owner, start, end] = doubt ? locate(doubt) : [];
  if (owner === box && !isChanged(box)) box.setSelectionRange(start, end);
}

boxes.forEach((box, at) => {
  box.addEventListener("keydown", (event) => {
    // In a Japanese input method, Enter confirms a word.
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    goTo(boxes[at + 1] || missing);
  });
  box.addEventListener("input", () => {
    if (box.value.includes("\n")) box.value = box.value.replaceAll("\n", " ");
  });
});
document.querySelectorAll(".doubt button").forEach((button) => {
  button.addEventListener("click", () => useAlternative(button.parentNode, button.value));
});
document.addEventListener("input", noteChange);
document.getElementById("save").addEventListener("click", save);
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});
