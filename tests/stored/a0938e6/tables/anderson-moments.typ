#[
#show figure: set block(breakable: true)
#show figure.caption: it => block(sticky: true, it)
#set figure.caption(position: top)
#show table: set text(size: 0.9em, number-type: "lining", number-width: "tabular", hyphenate: false)
#show table: set par(justify: false)
#show regex("[!-~]{17}"): box
#figure(kind: table, caption: [Moments of the circular serial correlation $R$, with the mean and period 2 fitted])[
#table(
  columns: (1.00em, 2.51em, 3.82em, 4.59em, 7.02em,),
  align: (center, center, center, center, center,),
  column-gutter: 1em, stroke: none,
  inset: (_, y) => if y < 2 { (y: 0.45em) } else { (top: if y == 2 or y == 4 { 0.7em } else { 0.15em }, bottom: 0.35em) },
  table.header(
    table.hline(stroke: 0.8pt),
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 4, align: center, stroke: (bottom: 0.4pt))[lag = 1],
    [$N$], [mean], [variance], [skewness], [excess kurtosis],
    table.hline(stroke: 0.4pt),
  ),
  [#hide("0")8], [0.000], [0.083], [0.000], [-0.600],
  [12], [0.000], [0.067], [0.000], [-0.388],
  table.hline(stroke: 0.8pt),
)
#block(sticky: true, above: 2em)[(continued)]
#table(
  columns: (1.00em, 2.60em, 3.82em, 4.59em, 7.02em,),
  align: (center, center, center, center, center,),
  column-gutter: 1em, stroke: none,
  inset: (_, y) => if y < 2 { (y: 0.45em) } else { (top: if y == 2 or y == 4 { 0.7em } else { 0.15em }, bottom: 0.35em) },
  table.header(
    table.hline(stroke: 0.8pt),
    table.cell(colspan: 1, align: center)[], table.cell(colspan: 4, align: center, stroke: (bottom: 0.4pt))[lag = 2],
    [$N$], [mean], [variance], [skewness], [excess kurtosis],
    table.hline(stroke: 0.4pt),
  ),
  [#hide("0")8], [-0.333], [0.056], [-0.566], [-0.600],
  [12], [-0.200], [0.060], [#hide("−")0.078], [-0.494],
  table.hline(stroke: 0.8pt),
)
#align(left, text(size: 0.85em)[Exact under normality.])
]
]
