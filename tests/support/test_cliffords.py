import itertools

import stim

from simulate._support.cliffords import INVERSE, NAMES, THEN

TABLEAUS = [stim.Tableau.from_named_gate(name) for name in NAMES]


def test_the_tables_are_stims_group():
    assert len({str(tableau) for tableau in TABLEAUS}) == 24
    for first, second in itertools.product(range(24), repeat=2):
        assert TABLEAUS[THEN[first][second]] == TABLEAUS[first].then(TABLEAUS[second])
    assert [TABLEAUS[inverse] for inverse in INVERSE] == [t.inverse() for t in TABLEAUS]
