"""Works the page's controls."""

SPLIT, KEEP = 0, 1


def click(page, *selectors):
    """Without the mouse's travel, which is slow."""
    script = """(all) => all.forEach((selector) => document.querySelector(selector)
        .dispatchEvent(new MouseEvent("click", {bubbles: true})))"""
    page.evaluate(script, selectors)


def option(name, value):
    return f'input[name="{name}"][value="{value}"]'


def qubit(number):
    return f"#board > :nth-child({number + 1} of .qubit)"


def choose(page, name, value):
    click(page, option(name, value))


def follow(page, link):
    script = """(link) => new Promise((done) => {
        addEventListener("hashchange", () => done(), {once: true}); location.hash = link; })"""
    page.evaluate(script, link)


def signed(link):
    """The link with the checksum that fits it: FNV-1a, 32 bits."""
    fields, value = link.removeprefix("#").partition("&check=")[0], 0x811C9DC5
    for byte in fields.encode():
        value = (value ^ byte) * 0x01000193 % 2**32
    return f"#{fields}&check={value:08x}"


def wire(page, *ancillas):
    """Starts afresh, with an ancilla for each pair of a basis and the qubits to join."""
    moves = ["#reset", "#remove-ancilla", option("tool", "join")]
    for basis, joined in ancillas:
        moves += ["#add-ancilla", *map(qubit, joined), option("basis", basis)]
    click(page, *moves)


def link_of(page):
    return page.evaluate("location.hash")
