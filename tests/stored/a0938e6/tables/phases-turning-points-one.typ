#[
#show figure: set block(breakable: true)
#show figure.caption: it => block(sticky: true, it)
#set figure.caption(position: top)
#show table: set text(size: 0.9em, number-type: "lining", number-width: "tabular", hyphenate: false)
#show table: set par(justify: false)
#show regex("[!-~]{17}"): box
#figure(kind: table, caption: [Significance of the number of turning points, $N$ = 4])[
#table(
  columns: (0.50em, 2.75em, 3.21em,),
  align: (center, center, center,),
  column-gutter: 1em, stroke: none,
  inset: (_, y) => if y < 1 { (y: 0.45em) } else { (top: if y == 1 or y == 4 { 0.7em } else { 0.15em }, bottom: 0.35em) },
  table.header(
    table.hline(stroke: 0.8pt),
    [$t$], [$P$], [normal],
    table.hline(stroke: 0.4pt),
  ),
  [0], [0.0833], [0.0921],
  [1], [1.0000], [1.0000],
  [2], [0.5000], [0.4682],
  table.hline(stroke: 0.8pt),
)
#align(left, text(size: 0.85em)[$P$ is the exact probability in a random series that the number of turning points is at least as far from its mean as $t$ is, in either direction; normal is Wallis and Moore's approximation to it.])
]
]
