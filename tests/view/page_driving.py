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


def link_of(page):
    return page.evaluate("location.hash")
