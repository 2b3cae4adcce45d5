"""The price of a core: cut edges among which every vertex has at least two."""

from graphstates._kernels.dialect import inlined, kernel, lowest, ones
from graphstates._kernels.sweep import records as at
from graphstates._kernels.sweep.records import Table, Work
from graphstates._kernels.sweep.tables import allocate, find_key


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


@inlined
def colour_of(colours: int, piece: int) -> int:
    return colours >> at.COLOUR_BITS * piece & (1 << at.COLOUR_BITS) - 1


@kernel
def colourings(work: Work, known: Table, core: int, floor: int) -> int:
    """The list of the ways to put the core's pieces into clusters that no finer way beats."""
    pieces = write_key(work, core, work.piece)
    key = find_key(work, known, pieces > 0)
    if not key or known[key + at.ITEMS]:
        return int(known[key + at.ITEMS]) if key else 0
    if pieces > work.most_pieces or work.length > at.MOST_CORE:
        _record(work, known, key, floor, at.UNCOLOURED)
        return int(known[key + at.ITEMS])
    # Each piece tries a colour of its own first, so a finer colouring comes before a coarser.
    colour, piece = work.colour, 0
    colour[0] = 1
    while piece >= 0:
        colour[piece] -= 1
        if colour[piece] < 0:
            piece -= 1
        elif _is_proper(work, core, piece):
            if piece + 1 < pieces:
                piece += 1
                colour[piece] = piece + 1
            else:
                _consider(work, known, key, core, floor, pieces)
    return int(known[key + at.ITEMS])


@inlined
def _is_proper(work: Work, core: int, piece: int) -> bool:
    """Whether the piece's colour is in use, and no cut edge joins it to an earlier such piece."""
    colour, same = work.colour, 0
    if colour[colour[piece]] != colour[piece]:
        return False
    for other in range(piece):
        if colour[other] == colour[piece]:
            same |= work.piece[work.first_entry[other + 1]]
    return not cut_neighbours(work, work.piece[work.first_entry[piece + 1]] & core) & same


@kernel
def cut_neighbours(work: Work, entries: int) -> int:
    """The other ends of the cut edges at these entries."""
    around = 0
    while entries:
        around |= work.cut[lowest(entries)]
        entries &= entries - 1
    return around


@inlined
def _consider(work: Work, known: Table, key: int, core: int, floor: int, pieces: int) -> None:
    """Record `work.colour` if it is cheaper than every finer colouring."""
    colour, best, item = work.colour, at.LANE_MOST, known[key + at.ITEMS]
    while item and best > floor:
        piece, finer = 0, known[item + at.COLOURS]
        while piece < pieces and colour[piece] == colour[colour_of(finer, piece)]:
            piece += 1
        if piece == pieces:
            best = min(best, known[item + at.PRICE])
        item = known[item + at.NEXT_ITEM]
        work.colouring_work += 2
    if best > floor:
        price = max(floor, (_rank(work, core) + 1) // 2)
        if price < best:
            colours = 0
            for piece in range(pieces):
                colours |= colour[piece] << at.COLOUR_BITS * piece
            _record(work, known, key, price, colours)


@inlined
def _record(work: Work, known: Table, key: int, price: int, colours: int) -> None:
    item = allocate(work, known, at.COLOURING_LENGTH)
    if item:
        known[item + at.PRICE], known[item + at.COLOURS] = price, colours
        known[item + at.CORE] = key
        known[item + at.NEXT_ITEM], known[key + at.ITEMS] = known[key + at.ITEMS], item


@kernel
def _rank(work: Work, core: int) -> int:
    """The rank of the matrix that has, for each cut edge, the sum of its ends' weights."""
    matrix, product, size = work.matrix, work.product, 2 * work.length
    work.colouring_work += size * size
    rows, label_mask = core, (1 << at.LABEL_BITS) - 1
    for row in range(work.length):
        around = work.cut[lowest(rows)]
        rows &= rows - 1
        own, columns = work.colour[(work.entries[row] & label_mask) - 1], core
        for column in range(work.length):
            edge = around >> lowest(columns) & 1
            columns &= columns - 1
            other = work.colour[(work.entries[column] & label_mask) - 1]
            for cell in range(4):
                weight = work.weight[own, cell] ^ work.weight[other, cell]
                matrix[2 * row + (cell >> 1), 2 * column + (cell & 1)] = weight * edge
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
