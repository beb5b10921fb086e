"""Random patterns in the part of Tregex's syntax that pytregex reads too."""

# Not `!NP|VP`, which every node matches in pytregex.
NODES = ["__", "__", "@NP", "NP", "VP|S", "!@NP", "/^V/", "/-SBJ/", "DT|NN", "the", "/^[a-z]/"]
SIGNS = [
    *("<", ">", "<<", ">>", "<,", ">,", "<-", ">-", "<2", ">2", "<-2", ">-2", "<:", ">:", "<<,"),
    *(">>,", "<<-", ">>-", "<<:", ">>:", "$", "$+", "$-", "$++", "$--", "$.", "$,,", ".", ","),
    *("..", ",,", "==", "<=", "<<<", "<<<2", "<<<-1", "<+(VP)", ">+(@NP)", ".+(JJ|DT)"),
    ",+(JJ|DT)",
]


def random_pattern(chance, depth=2):
    node = chance.choice(NODES)
    if not depth or (depth < 2 and chance.random() < 0.6):
        return node
    return f"({node} {_links(chance, depth)})"


def _links(chance, depth):
    """Always with brackets and `&`, without which pytregex may give a `!` to the wrong node."""
    kind = chance.random()
    if kind < 0.6:
        link = f"{chance.choice(SIGNS)} {random_pattern(chance, depth - 1)}"
        return f"{chance.choice(['', '', '', '!', '?'])}[{link}]"
    first, second = _links(chance, 1), _links(chance, depth)
    return f"[{first} | {second}]" if kind < 0.8 else f"[{first} & {second}]"
