"""The price of a core: cut edges among which every vertex has at least two."""

from graphstates._kernels.dialect import inlined, kernel, lowest, ones
from graphstates._kernels.sweep import records as at
from graphstates._kernels.sweep.records import Table, Work
from graphstates._kernels.sweep.tally_lists import allocate, find_key


@kernel
def floor_price(work: Work, core: int, finished: int) -> int:
    """What these entries add to the price of the unplaced vertices, however they are coloured.

    A `finished` vertex has no unplaced neighbour. Without all of its cut neighbours but one it is
    a leaf, and a leaf with its neighbour costs exactly one ancilla.
    """
    price = 0
    while True:
        fewest, taken, rest = 64, 0, core & finished
        while rest:
            entry = lowest(rest)
            rest &= rest - 1
            around = work.cut[entry] & core
            if 0 < ones(around) < fewest:
                fewest, taken = ones(around), around | 1 << entry
        if not taken:
            return price
        core &= ~taken
        price += at.ANCILLA


@inlined
def write_key(work: Work, entries: int, together: Table) -> int:
    """Put these entries in `work.entries`, with labels from 1. Returns the number of labels."""
    labels = length = 0
    rest = entries
    while rest:
        entry = lowest(rest)
        rest &= rest - 1
        label = 1
        while label <= labels and not together[entry] >> work.first_entry[label] & 1:
            label += 1
        if label > labels:
            labels, work.first_entry[label] = label, entry
        work.entries[length] = work.vertex[entry] << at.LABEL_BITS | label
        length += 1
    work.length = length
    return labels


@kernel
def colourings(work: Work, known: Table, core: int, floor: int) -> int:
    """The list of the ways to put the core's pieces into clusters that no finer way beats.

    Ways that cost as much as deleting a cover of the core are left out. If the search is too long,
    the list is the one way that joins no pieces, at the `floor` price: that beats them all.
    """
    pieces = write_key(work, core, work.piece)
    key = find_key(work, known, pieces > 0)
    if not key or known[key + at.ITEMS]:
        return max(0, int(known[key + at.ITEMS])) if key else 0
    if work.length > at.MOST_CORE or not _colour(work, known, key, core, floor, pieces):
        known[key + at.ITEMS] = 0
        for piece in range(pieces):
            work.colour[piece] = piece
        _record(work, known, key, floor, pieces)
    item = int(known[key + at.ITEMS])
    known[key + at.ITEMS] = item or at.NO_ITEMS
    return item


@inlined
def _colour(work: Work, known: Table, key: int, core: int, floor: int, pieces: int) -> bool:
    """Colour one piece after another, and say whether that ended in time.

    A piece tries a colour of its own first, so each colouring comes after all that are finer.
    """
    colour, piece, ceiling = work.colour, 0, _cover_price(work, core)
    deadline, colour[0] = work.colouring_work + work.most_colouring_work, 1
    while piece >= 0 and work.colouring_work < deadline:
        colour[piece] -= 1
        work.colouring_work += 1 + piece
        if colour[piece] < 0:
            piece -= 1
        elif _is_allowed(work, core, piece):
            best = min(ceiling, _price_of_finer(work, known, key, piece + 1, pieces))
            price = max(floor, _price(work, core, piece + 1)) if floor < best else best
            if price < best and piece + 1 == pieces:
                _record(work, known, key, price, pieces)
            elif price < best:
                piece += 1
                colour[piece] = piece + 1
    return piece < 0


@inlined
def _cover_price(work: Work, core: int) -> int:
    """The price of deleting enough vertices to leave no cut edge, the busiest first."""
    price = 0
    while True:
        most, busiest, rest = 0, 0, core
        while rest:
            degree = ones(work.cut[lowest(rest)] & core)
            if degree > most:
                most, busiest = degree, lowest(rest)
            if degree == 1:  # Deleting a leaf's neighbour is never wrong.
                most, busiest = 64, lowest(work.cut[lowest(rest)] & core)
            rest &= rest - 1
        if not most:
            return price
        core ^= 1 << busiest
        price += at.ANCILLA


@inlined
def _is_allowed(work: Work, core: int, piece: int) -> bool:
    """Whether the piece's colour is in use, and its vertices of the core can be in one cluster."""
    colour, same = work.colour, 0
    if colour[colour[piece]] != colour[piece]:
        return False
    for other in range(piece + 1):
        if colour[other] == colour[piece]:
            same |= work.piece[work.first_entry[other + 1]] & core
    return bool(ones(same) <= work.limit and not cut_neighbours(work, same) & same)


@inlined
def _price_of_finer(work: Work, known: Table, key: int, coloured: int, pieces: int) -> int:
    """The least recorded price that holds however the remaining pieces are coloured."""
    colour, best, item = work.colour, at.LANE_MOST, known[key + at.ITEMS]
    while item:
        piece = 0
        while piece < pieces:
            first = known[item + at.COLOURS + piece]
            if first != piece and (piece >= coloured or colour[piece] != colour[first]):
                break
            piece += 1
        if piece == pieces:
            best = min(best, known[item + at.PRICE])
        item = known[item + at.NEXT_ITEM]
        work.colouring_work += 2
    return best


@kernel
def cut_neighbours(work: Work, entries: int) -> int:
    """The other ends of the cut edges at these entries."""
    around = 0
    while entries:
        around |= work.cut[lowest(entries)]
        entries &= entries - 1
    return around


@kernel
def _record(work: Work, known: Table, key: int, price: int, pieces: int) -> None:
    item = allocate(work, known, at.COLOURS + pieces)
    if item:
        known[item + at.PRICE], known[item + at.CORE] = price, key
        for piece in range(pieces):
            known[item + at.COLOURS + piece] = work.colour[piece]
        known[item + at.NEXT_ITEM], known[key + at.ITEMS] = known[key + at.ITEMS], item


@kernel
def _price(work: Work, core: int, coloured: int) -> int:
    """The rank bound for the first pieces: a cut edge's block is the sum of its ends' weights."""
    count = 0
    for index in range(work.length):
        piece = (work.entries[index] & (1 << at.LABEL_BITS) - 1) - 1
        if piece < coloured:
            work.row_entry[count], work.row_colour[count] = lowest(core), work.colour[piece]
            count += 1
        core &= core - 1
    for row in range(count):
        for column in range(count):
            edge = work.cut[work.row_entry[row]] >> work.row_entry[column] & 1
            own, other = work.row_colour[row], work.row_colour[column]
            for cell in range(4):
                weight = work.weight[own, cell] ^ work.weight[other, cell]
                work.matrix[2 * row + (cell >> 1), 2 * column + (cell & 1)] = weight * edge
    return (_rank(work, 2 * count) + 1) // 2


@inlined
def _rank(work: Work, size: int) -> int:
    matrix, product = work.matrix, work.product
    work.colouring_work += size * size
    rank = 0
    for row in range(size):
        pivot = 0
        while pivot < size and not matrix[row, pivot]:
            pivot += 1
        if pivot < size:
            rank += 1
            for below in range(row + 1, size):
                if matrix[below, pivot]:
                    factor = product[matrix[below, pivot], work.inverse[matrix[row, pivot]]]
                    for column in range(pivot, size):
                        matrix[below, column] ^= product[factor, matrix[row, column]]
    return rank
