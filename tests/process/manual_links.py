"""Follows the relative links of the manual, in the checkout or as it is installed."""

import re


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    """Of its headings, spelt as GitHub spells them."""
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)}


def resolves(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.is_file() and (not anchor or anchor in anchors(target))


def dead_links(root):
    """`root` is the folder that holds README.md and docs/."""
    return [f"{page.relative_to(root)}: {link}"
            for page in [root / "README.md", *sorted(root.glob("docs/*.md"))]
            for link in re.findall(r"\]\(([^)]+)\)", prose(page))
            if "://" not in link and not resolves(page, link)]
