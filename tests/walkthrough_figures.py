"""Draws a moment of walkthrough.py as SVG. It has a ground of its own, so it suits light and dark pages."""

INK, GREY, BAND, PATH = "#1f2933", "#66727f", "#c9dcf2", "#d9540b"
BADGES = {1: ("+", "#17753c"), -1: ("−", "#8a3fb0")}
WIDTH, HEIGHT, RADIUS = 720, 340, 24

LEFT = {"a": (250, 170), "a′": (145, 170), "b": (320, 50), "b′": (60, 50), "c": (320, 290), "c′": (60, 290)}
PLAIN = LEFT | {"d": (450, 170), "d′": (640, 170)}
WITH_BLOSSOM = LEFT | {"bud": (400, 135), "tip": (530, 135), "d": (640, 100), "d′": (640, 225)}
SLACK_AT = {("b", "c"): 0.25, ("a", "d′"): 0.55}  # how far along its edge, where the middle is crowded


def stroke(start, end, colour, width, extra=""):
    ends = 'x1="{}" y1="{}" x2="{}" y2="{}"'.format(*start, *end)
    return f'<line {ends} stroke="{colour}" stroke-width="{width}"{extra}/>'


def disc(x, y, radius, fill, outline="none"):
    return f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="{outline}" stroke-width="2"/>'


def text(x, y, words, size=15, colour=INK, anchor="middle"):
    words = str(words).replace("-", "−")
    return f'<text x="{x}" y="{y}" font-size="{size}" fill="{colour}" text-anchor="{anchor}">{words}</text>'


def band(start, end, width=30):
    return stroke(start, end, BAND, width)


def edge(start, end, slack, along=0.5):
    if slack == 0:
        return stroke(start, end, INK, 3)
    x, y = (round(a + along * (b - a)) for a, b in zip(start, end, strict=True))
    dashes = stroke(start, end, GREY, 1.5, ' stroke-dasharray="5 4"')
    return dashes + disc(x, y, 11, "white") + text(x, y + 5, slack)


def vertex(x, y, name, potential, in_base, sign=0):
    fill, colour = (INK, "white") if in_base else ("white", INK)
    drawn = (
        disc(x, y, RADIUS, fill, INK)
        + text(x, y - 2, name, 17, colour)
        + text(x, y + 16, potential, 14, colour)
    )
    if sign:
        symbol, tint = BADGES[sign]
        drawn += disc(x + 21, y - 21, 10, tint, "white") + text(x + 21, y - 16, symbol, 16, "white")
    return drawn


def key(y):
    return [
        stroke((20, y - 34), (WIDTH - 20, y - 34), "#d5dae0", 1),
        vertex(50, y, "u", "p(u)", True) + text(82, y + 5, "in the base", 14, anchor="start"),
        vertex(205, y, "v", "p(v)", False) + text(237, y + 5, "outside", 14, anchor="start"),
        band((315, y), (350, y)) + text(358, y + 5, "line", 14, anchor="start"),
        edge((410, y), (480, y), 3) + text(488, y + 5, "edge, slack", 14, anchor="start"),
        edge((590, y), (620, y), 0) + text(628, y + 5, "tight edge", 14, anchor="start"),
    ]


def figure(moment, path=(), legend=False):
    at, names = WITH_BLOSSOM if moment.blossom else PLAIN, list(moment.p)
    height = HEIGHT + 66 * legend
    parts = [
        f'<rect x="1" y="1" width="{WIDTH - 2}" height="{height - 2}" rx="10" fill="white" stroke="#d5dae0"/>'
    ]
    if moment.blossom:
        xs, ys = zip(*(at[x] for x in moment.blossom), strict=True)
        left, top, right, bottom = min(xs) - 45, min(ys) - 65, max(xs) + 50, max(ys) + 45
        box = f'x="{left}" y="{top}" width="{right - left}" height="{bottom - top}"'
        parts.append(f'<rect {box} rx="30" fill="#fdf3d7" stroke="#c99a1c" stroke-width="2"/>')
        parts.append(text((left + right) // 2, top + 24, f"blossom, q = {moment.q}"))
    parts += [band(at[x], at[mate]) for x, mate in zip(names[::2], names[1::2], strict=True)]
    parts += [edge(at[u], at[v], moment.slack(u, v), SLACK_AT.get((u, v), 0.5)) for u, v in moment.edges]
    parts += [stroke(at[x], at[y], PATH, 7) for x, y in zip(path[::2], path[1::2], strict=True)]
    parts += [vertex(*at[x], x, moment.p[x], x in moment.base, moment.signs[x]) for x in names]
    parts += key(HEIGHT + 30) if legend else []
    size = f'width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"'
    font = 'font-family="Helvetica, Arial, DejaVu Sans, sans-serif"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>', *parts, "</svg>\n"])
