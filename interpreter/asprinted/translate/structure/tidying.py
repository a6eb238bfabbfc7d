"""Rewrite a tree without jumps into the forms that a person would write."""

from dataclasses import replace

from asprinted.translate.structure.code import Comparison, Test, join
from asprinted.translate.structure.tree import (
    BREAK,
    CONTINUE,
    RETURN,
    Aside,
    Body,
    Comment,
    If,
    Leave,
    Loop,
    Simple,
    Statement,
    breaks,
    falls_through,
    size,
    walk,
)

_SHORT = 6  # statements that read better under a test than after a guard
_WIDEST_CHOICE = 80  # characters of `x = a if test else b`


def tidy(body: Body) -> Body:
    """For the body of a function."""
    for _ in range(2):
        last = body[-1] if body else None
        if isinstance(last, Leave) and last.text.startswith("return "):
            body = (*_tidy(body[:-1], last), last)
        else:
            body = _tidy(body, RETURN)
    return _return_directly(body)


def _return_directly(body: Body) -> Body:
    """`x = value`, `return x` is `return value`."""
    done: list[Statement] = []
    for statement in body:
        last = done[-1] if done else None
        if isinstance(statement, If | Loop):
            inside, orelse = _return_directly(statement.body), _return_directly(statement.orelse)
            done.append(replace(statement, body=inside, orelse=orelse))
        elif (
            isinstance(last, Simple) and last.target and statement == Leave(f"return {last.target}")
        ):
            remarks = last.remarks + statement.remarks
            done[-1] = Leave(f"return {last.text}", line=last.line, remarks=remarks)
        else:
            done.append(statement)
    return tuple(done)


def _tidy(body: Body, ending: Leave | None) -> Body:
    """`ending` is the statement that would do the same as coming out at the bottom."""
    done: Body = ()
    for statement in reversed(body):
        if statement == ending and not done:
            done = tuple(Comment(text, line=statement.line) for text in statement.remarks)
        elif isinstance(statement, If):
            done = _if(statement, done, ending)
        elif isinstance(statement, Loop):
            done = _loop(statement, None if done else ending) + done
        else:
            done = (statement, *done)
    return done


def _if(statement: If, rest: Body, ending: Leave | None) -> Body:
    """The test and all that follows it, which is tidy already."""
    if rest and not statement.orelse and statement.body[-1:] == (ending,):
        taken = size(statement.body) - 1
        balanced = size(rest) <= max(_SHORT, 2 * taken) or (taken and _is_choice(rest))
        if balanced and (falls_through(rest) or (ending == CONTINUE and not taken)):
            statement, rest = replace(statement, orelse=rest), ()
    inner = None if rest else ending
    body, orelse = _tidy(statement.body, inner), _tidy(statement.orelse, inner)
    test = statement.test
    if _should_swap(test, body, orelse):
        test, body, orelse = test.negated(), orelse, body
    if orelse and not falls_through(body):
        orelse, rest = (), orelse + rest
    comments = tuple(each.text for each in body[:-1] if isinstance(each, Comment))
    only = body[-1] if len(body) == len(comments) + 1 else None
    if isinstance(only, If) and not (orelse or only.orelse):
        statement = replace(statement, remarks=statement.remarks + comments + only.remarks)
        test, body = join("and", test, only.test), only.body
    twin = rest[0] if rest and not (orelse or falls_through(body)) else None
    if isinstance(twin, If) and twin.body == body and not (twin.orelse or twin.remarks):
        test, rest = join("or", test, twin.test), rest[1:]
    return (_as_value(replace(statement, test=test, body=body, orelse=orelse)), *rest)


def _is_choice(body: Body) -> bool:
    """Whether it could be an `elif`."""
    return len(body) == 1 and isinstance(body[0], If)


def _should_swap(test: Test, body: Body, orelse: Body) -> bool:
    if not (body and orelse):
        return bool(orelse)
    if not (falls_through(body) and falls_through(orelse)):
        # The branch that leaves becomes a guard.
        return falls_through(body) or (not falls_through(orelse) and size(orelse) < size(body))
    if _is_choice(body) != _is_choice(orelse):
        return _is_choice(body)
    if _is_choice(body):
        return size(body) > size(orelse)
    if isinstance(test, Comparison) and test.operator in ("==", "!="):
        return test.operator == "!="
    return _first_line(orelse) < _first_line(body)


def _first_line(body: Body) -> int:
    return min((each.line for each in walk(body) if each.line is not None), default=0)


def _as_value(statement: If) -> Statement:
    """`x = a if test else b`, where that fits on a row."""
    match statement.body, statement.orelse:
        case [Simple(first, target) as one], [Simple(second, other) as two] if target == other:
            text = f"{first} if {statement.test.code()} else {second}"
            if first == second and "(" not in statement.test.code().text:
                text = first  # a test that calls nothing can go
            plain = target.isidentifier() and " if " not in first + second
            if plain and len(target + text) <= _WIDEST_CHOICE:
                remarks = statement.remarks + one.remarks + two.remarks
                return Simple(text, target, line=statement.line, remarks=remarks)
    return statement


def _loop(loop: Loop, ending: Leave | None) -> Body:
    body = loop.body
    if loop.header is None and body and not loop.remarks:
        # A comment on the line that a loop goes back to is about the whole loop.
        asides = tuple(text for text in body[0].remarks if isinstance(text, Aside))
        loop = replace(loop, remarks=tuple(text for text in body[0].remarks if text not in asides))
        body = (replace(body[0], remarks=asides), *body[1:])
    first = body[0] if body else None
    if loop.header is None and isinstance(first, If) and first.body == (BREAK,):
        loop = replace(
            loop, header=first.test.negated(), line=first.line, remarks=loop.remarks + first.remarks
        )
        body = first.orelse + body[1:]
    if len(body) > 1 and loop.header is None and body[-1] == BREAK:
        body = _exit_last(body)
    loop = replace(loop, body=_tidy(body, CONTINUE), orelse=_tidy(loop.orelse, ending))
    if not breaks(loop.body):
        return (replace(loop, orelse=()), *loop.orelse)
    return (loop,)


def _exit_last(body: Body) -> Body:
    """`if again: continue`, `break` is `if not again: break`."""
    test = body[-2]
    if isinstance(test, If) and test.body[-1:] == (CONTINUE,) and not test.orelse:
        return (*body[:-2], replace(test, test=test.test.negated(), body=(BREAK,)), *test.body)
    return body
