"""The colours of interfaces, after well-known design systems, terminal themes and chart libraries.

Each line holds a name, the background, the plain text, and the colours that carry meaning.
"""

from typing import NamedTuple

Color = tuple[int, int, int]


class Theme(NamedTuple):
    """One interface's colours, in 8-bit sRGB."""

    name: str
    background: Color
    text: Color
    statuses: tuple[Color, ...]


def _themes(table: str) -> list[Theme]:
    themes = []
    for name, *codes in map(str.split, table.strip().splitlines()):
        background, text, *statuses = [(r, g, b) for r, g, b in map(bytes.fromhex, codes)]
        themes.append(Theme(name, background, text, tuple(statuses)))
    return themes


TUNED_ON = _themes("""
bootstrap       ffffff 212529 dc3545 198754 fd7e14
material        fafafa 212121 d32f2f 388e3c e65100 1976d2
tailwind        ffffff 111827 dc2626 16a34a d97706
html            ffffff 000000 ff0000 008000 0000ee 800080
tab10           ffffff 000000 1f77b4 ff7f0e 2ca02c d62728
tango           2e3436 d3d7cf ef2929 4e9a06 c4a000
one-dark        282c34 abb2bf e06c75 98c379 d19a66
xterm           000000 e5e5e5 cd0000 00cd00 cdcd00
github          ffffff 1f2328 cf222e 1a7f37 9a6700 0969da
github-dark     0d1117 e6edf3 f85149 3fb950 d29922 58a6ff
ant             ffffff 262626 ff4d4f 52c41a faad14 1677ff
dracula         282a36 f8f8f2 ff5555 50fa7b ffb86c bd93f9
solarized-dark  002b36 839496 dc322f 859900 268bd2
gruvbox         282828 ebdbb2 fb4934 b8bb26 fabd2f 83a598
grafana         181b1f ccccdc f2495c 73bf69 ff9830 5794f2
ggplot          ebebeb 4d4d4d f8766d 00ba38 619cff
seaborn         ffffff 262626 4c72b0 dd8452 55a868 c44e52
office          ffffff 404040 4472c4 ed7d31 70ad47 ffc000
carbon          f4f4f4 161616 da1e28 24a148 ff832b 0f62fe
fluent          ffffff 242424 d13438 107c10 ca5010 0078d4
apple           ffffff 1c1c1e ff3b30 34c759 ff9500 007aff
atlassian       ffffff 172b4d de350b 00875a ff991f 6554c0
gov-uk          ffffff 0b0c0c d4351c 00703c f47738 1d70b8
chakra          ffffff 1a202c e53e3e 38a169 dd6b20
flat-ui         ecf0f1 2c3e50 e74c3c 27ae60 f39c12 2980b9
plotly          e5ecf6 2a3f5f 636efa ef553b 00cc96 ab63fa
latte           eff1f5 4c4f69 d20f39 40a02b df8e1d
nord            2e3440 d8dee9 bf616a a3be8c ebcb8b
monokai         272822 f8f8f2 f92672 a6e22e fd971f 66d9ef
campbell        0c0c0c cccccc c50f1f 13a10e c19c00 3b78ff
vs-code         1e1e1e cccccc f14c4c 23d18b e5e510 3b8eea
tokyo-night     1a1b26 c0caf5 f7768e 9ece6a e0af68
mocha           1e1e2e cdd6f4 f38ba8 a6e3a1 fab387
tomorrow-night  1d1f21 c5c8c6 cc6666 b5bd68 de935f
""")
"""Those with which `steady` was fitted, and the constants of `adaptive` chosen."""

HELD_OUT = _themes("""
spectrum        ffffff 222222 d31510 007a4d cb5d00 0265dc
lightning       ffffff 181818 ea001e 2e844a fe9339 0176d3
uswds           ffffff 1b1b1b d54309 00a91c ffbe2e 005ea2
mantine         ffffff 000000 fa5252 40c057 fd7e14 228be6
element         ffffff 303133 f56c6c 67c23a e6a23c 409eff
semantic        ffffff 212121 db2828 21ba45 f2711c
patternfly      f0f0f0 151515 c9190b 3e8635 f0ab00 0066cc
adwaita         fafafa 2e3436 c01c28 26a269 e5a50a 1c71d8
tableau         ffffff 333333 4e79a7 f28e2b e15759 59a14f
breeze-dark     232629 fcfcfc da4453 27ae60 f67400 3daee9
ayu             0b0e14 bfbdb6 f07178 aad94c ffb454 59c2ff
night-owl       011627 d6deeb ef5350 22da6e addb67
everforest      2d353b d3c6aa e67e80 a7c080 dbbc7f
kanagawa        1f1f28 dcd7ba e46876 98bb6c ffa066 7e9cd8
discord         313338 dbdee1 f23f43 23a55a f0b232
darcula         2b2b2b a9b7c6 ff6b68 6a8759 cc7832 6897bb
""")
"""Whoever tunes on these must move them to `TUNED_ON`, and find new ones."""
