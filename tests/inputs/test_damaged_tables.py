import pytest

from support.jobs import SAMPLES, cli
from support.table_fuzz import try_seed

FOUND_FAULTS = [2297]  # every row is at one angle of the turn


def test_a_damaged_table_gives_clean_rows_or_a_message(tmp_path):
    outcomes = [try_seed(seed, tmp_path / "lift.csv") for seed in (*range(600), *FOUND_FAULTS)]
    assert None in outcomes
    assert sum(outcome is not None for outcome in outcomes) > 20


@pytest.mark.parametrize("first", ["O,O.000", "0;0.000", "0 0.000"])
def test_a_garbled_row_under_the_header_is_not_taken_for_a_title(tmp_path, first):
    rows = (SAMPLES / "valve-lift.csv").read_text().splitlines()
    (tmp_path / "lift.csv").write_text("\n".join([*rows[:2], first, *rows[3:]]))
    assert "line 3" in cli("check", SAMPLES / "valve.toml", "--table", tmp_path / "lift.csv").err
