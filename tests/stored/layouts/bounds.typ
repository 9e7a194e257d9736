#[
#show figure: set block(breakable: true)
#show figure.caption: it => block(sticky: true, it)
#set figure.caption(position: top)
#show table: set text(size: 0.9em, number-type: "lining", number-width: "tabular", hyphenate: false)
#show table: set par(justify: false)
#show regex("[!-~]{17}"): box
#figure(kind: table, caption: [Durbin–Watson bounds])[
#table(
  columns: (1.00em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em,),
  align: (center, center, center, center, center, center, center, center, center, center, center,),
  column-gutter: 1em, stroke: none,
  inset: (_, y) => if y < 3 { (y: 0.45em) } else { (top: if y == 3 or y == 5 { 0.7em } else { 0.15em }, bottom: 0.35em) },
  table.header(
    table.hline(stroke: 0.8pt),
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 10, align: center, stroke: (bottom: 0.4pt))[$α$ = 0.05],
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 1], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 2], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 3], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 4], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 5],
    [$N$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$],
    table.hline(stroke: 0.4pt),
  ),
  [#hide("0")6], [0.610], [1.400], [0.377], [2.128], [0.272], [3.005], [], [], [], [],
  [20], [1.201], [1.411], [1.100], [1.537], [0.998], [1.676], [0.894], [1.828], [0.792], [1.991],
  table.hline(stroke: 0.8pt),
)
#block(sticky: true, above: 2em)[(continued)]
#table(
  columns: (1.00em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em,),
  align: (center, center, center, center, center, center, center, center, center, center, center,),
  column-gutter: 1em, stroke: none,
  inset: (_, y) => if y < 3 { (y: 0.45em) } else { (top: if y == 3 or y == 4 { 0.7em } else { 0.15em }, bottom: 0.35em) },
  table.header(
    table.hline(stroke: 0.8pt),
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 10, align: center, stroke: (bottom: 0.4pt))[$α$ = 0.05],
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 6], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 7], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 8], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 9], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 10],
    [$N$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$],
    table.hline(stroke: 0.4pt),
  ),
  [20], [0.691], [2.162], [0.595], [2.339], [0.502], [2.521], [0.416], [2.704], [0.336], [2.885],
  table.hline(stroke: 0.8pt),
)
#block(sticky: true, above: 2em)[(continued)]
#table(
  columns: (1.00em, 2.25em, 2.25em, 2.25em, 2.25em,),
  align: (center, center, center, center, center,),
  column-gutter: 1em, stroke: none,
  inset: (_, y) => if y < 3 { (y: 0.45em) } else { (top: if y == 3 or y == 4 { 0.7em } else { 0.15em }, bottom: 0.35em) },
  table.header(
    table.hline(stroke: 0.8pt),
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 4, align: center, stroke: (bottom: 0.4pt))[$α$ = 0.05],
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 11], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 12],
    [$N$], [$d_L$], [$d_U$], [$d_L$], [$d_U$],
    table.hline(stroke: 0.4pt),
  ),
  [20], [0.263], [3.063], [0.200], [3.234],
  table.hline(stroke: 0.8pt),
)
#block(sticky: true, above: 2em)[(continued)]
#table(
  columns: (1.00em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em,),
  align: (center, center, center, center, center, center, center, center, center, center, center,),
  column-gutter: 1em, stroke: none,
  inset: (_, y) => if y < 3 { (y: 0.45em) } else { (top: if y == 3 or y == 5 { 0.7em } else { 0.15em }, bottom: 0.35em) },
  table.header(
    table.hline(stroke: 0.8pt),
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 10, align: center, stroke: (bottom: 0.4pt))[$α$ = 0.01],
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 1], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 2], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 3], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 4], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 5],
    [$N$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$],
    table.hline(stroke: 0.4pt),
  ),
  [#hide("0")6], [0.390], [1.142], [0.290], [2.026], [0.268], [3.000], [], [], [], [],
  [20], [0.952], [1.147], [0.863], [1.270], [0.773], [1.411], [0.685], [1.567], [0.598], [1.737],
  table.hline(stroke: 0.8pt),
)
#block(sticky: true, above: 2em)[(continued)]
#table(
  columns: (1.00em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em, 2.25em,),
  align: (center, center, center, center, center, center, center, center, center, center, center,),
  column-gutter: 1em, stroke: none,
  inset: (_, y) => if y < 3 { (y: 0.45em) } else { (top: if y == 3 or y == 4 { 0.7em } else { 0.15em }, bottom: 0.35em) },
  table.header(
    table.hline(stroke: 0.8pt),
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 10, align: center, stroke: (bottom: 0.4pt))[$α$ = 0.01],
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 6], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 7], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 8], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 9], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 10],
    [$N$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$], [$d_L$], [$d_U$],
    table.hline(stroke: 0.4pt),
  ),
  [20], [0.515], [1.918], [0.436], [2.110], [0.362], [2.308], [0.294], [2.510], [0.232], [2.713],
  table.hline(stroke: 0.8pt),
)
#block(sticky: true, above: 2em)[(continued)]
#table(
  columns: (1.00em, 2.25em, 2.25em, 2.25em, 2.25em,),
  align: (center, center, center, center, center,),
  column-gutter: 1em, stroke: none,
  inset: (_, y) => if y < 3 { (y: 0.45em) } else { (top: if y == 3 or y == 4 { 0.7em } else { 0.15em }, bottom: 0.35em) },
  table.header(
    table.hline(stroke: 0.8pt),
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 4, align: center, stroke: (bottom: 0.4pt))[$α$ = 0.01],
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 11], table.cell(colspan: 2, align: center, stroke: (bottom: 0.4pt))[$k$ = 12],
    [$N$], [$d_L$], [$d_U$], [$d_L$], [$d_U$],
    table.hline(stroke: 0.4pt),
  ),
  [20], [0.178], [2.914], [0.131], [3.109],
  table.hline(stroke: 0.8pt),
)
#align(left, text(size: 0.85em)[The lower $α$ point of $d$ lies between $d_L$ and $d_U$ whatever the regressors: below $d_L$ reject in favour of positive correlation, above $d_U$ retain. $k$ counts the regressors and leaves out the constant. Exact under normality.])
]
]
