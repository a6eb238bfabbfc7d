import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

SHARED = Path(os.environ.get("ASPRINTED_SHARED") or Path(__file__).parents[2] / "shared").resolve()

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The reference folder beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("needs the reference material in ../shared (see CONTRIBUTING.md)")
    return SHARED
