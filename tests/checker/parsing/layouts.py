"""Small tables in common layouts. Each is (file name, text, options, number of values, cells skipped)."""

EXAMPLES = {
    "textbook": (
        "t.txt",
        """\
Table A-2
Durbin-Watson Statistic: 5 Per Cent Significance Points of dL and dU

            k'=1           k'=2           k'=3
   n     dL     dU      dL     dU      dL     dU
   6    .610  1.400    -----  -----   -----  -----
   7    .700  1.356    .467  1.896    -----  -----

   8    .763  1.332    .559  1.777    .367  2.287
*k' is the number of regressors excluding the intercept
""",
        "",
        12,
        6,
    ),
    "pasted from a PDF": (
        "t.txt",
        """\
Significance points of dL and dU at 0.05 level of significance
k′ = 1 k′ = 2 k′ = 3
n dL dU dL dU dL dU
6 0.610 1.400
7 0.700 1.356 0.467 1.896
8 0.763 1.332 0.559 1.777 0.367 2.287
""",
        "",
        12,
        6,
    ),
    "bare numbers above pairs": (
        "t.txt",
        """\
alpha = .05
      1           2
n   dL   dU    dL   dU
41  1.45 1.55  1.40 1.60
42  1.46 1.55  1.41 1.61
""",
        "",
        8,
        0,
    ),
    "a corner that names both": (
        "t.csv",
        "Alpha = .05\nn\\k,1,,2,\n41,1.45,1.55,1.40,1.60\n42,1.46,1.55,1.41,1.61\n",
        "--as dw",
        8,
        0,
    ),
    "one row a design, as Fortran prints it": (
        "t.txt",
        """\
Critical Values for the Durbin-Watson Test: 5% Significance Level
T=6 to 100, K=2 to 21 (K <= T-4)
K includes intercept

    T    K     dL       dU
    6.   2.  0.61018  1.40015
    7.   2.  0.69955  1.35635
    7.   3.  0.46723  1.89636
""",
        "--k-counts-constant --tolerance 9",
        6,
        0,
    ),
    "two levels, one after the other, over pages": (
        "t.txt",
        """\
Bounds at the 5% and 1% levels

1% level
     k=1        k=2
n   dL   dU    dL   dU
41  1.26 1.35  1.21 1.40
                                   17
\fTable 3 (continued)
     k=1        k=2
n   dL   dU    dL   dU
42  1.26 1.36  1.22 1.41
5% level
41  1.45 1.55  1.40 1.60
""",
        "",
        12,
        0,
    ),
    "two levels side by side": (
        "t.txt",
        """\
         5% level               1% level
      k=1        k=2         k=1        k=2
 T   dL   dU    dL   dU     dL   dU    dL   dU
41  1.45 1.55  1.40 1.60   1.26 1.35  1.21 1.40
""",
        "",
        8,
        0,
    ),
    "captions below": (
        "t.md",
        """\
| n | dL (k=1) | dU (k=1) |
|---|---|---|
| 41 | 1.45 | **1.55** |

*Table 1: the 5% level*

| n | dL (k=1) | dU (k=1) |
|---|---|---|
| 41 | 1.26 | 1.35 |

*Table 2: the 1% level*
""",
        "",
        4,
        0,
    ),
    "halves side by side": (
        "t.txt",
        "5 percent, k = 1\nn   dL   dU     n   dL   dU\n41 1.45 1.55    43 1.46 1.56\n42 1.46 1.55\n",
        "",
        6,
        0,
    ),
    "the level in a column, and N said once": (
        "t.csv",
        """\
Sample size,Significance level,k = Number of regressors,,,
,,1,,2,
,,dL,dU,dL,dU
41,0.01,1.26,1.35,1.21,1.40
,0.05,1.45,1.55,1.40,1.60
""",
        "",
        8,
        0,
    ),
    "the regressors named above bare numbers": (
        "t.txt",
        """\
                     X variables, excluding the intercept
Observations            1             2
     N      Prob.   D-L   D-U     D-L   D-U
    41      0.05    1.45  1.55    1.40  1.60
            0.01    1.26  1.35    1.21  1.40
""",
        "",
        8,
        0,
    ),
    "the level in the corner": (
        "t.txt",
        "alpha=0.05 k=1 k=2\nn dL dU dL dU\n41 1.45 1.55 1.40 1.60\n",
        "",
        4,
        0,
    ),
    "bare numbers and no other heading": ("t.txt", "1 2\n41 1.45 1.55 1.40 1.60\n", "--as 'dw --alpha 0.05'", 4, 0),
    "a pivot from pandas": (
        "t.csv",
        ",dL,dL,dU,dU\nalpha,0.05,0.01,0.05,0.01\nk,1,1,1,1\nN,,,,\n41,1.45,1.26,1.55,1.35\n",
        "",
        4,
        0,
    ),
    "a heading over nothing": ("t.csv", "5%\n,k=1,,k=2,,k=3\nn,dL,dU,dL,dU\n41,1.45,1.55,1.40,1.60\n", "", 4, 0),
    "integers that are not headings": ("t.txt", "41 1 2\n42 1.46 1.55\n", "--as 'dw --k 1 --alpha 5%'", 4, 0),
    "semicolons and decimal commas": (
        "t.csv",
        "Signifikanzniveau 5 %\n;k=1;;k=2;\nn;dL;dU;dL;dU\n41;1,45;1,55;1,40;1,60\n",
        "",
        4,
        0,
    ),
    "pasted from a browser, with its spans lost": (
        "t.tsv",
        "α = 0.05\nn\tk = 1\tk = 2\ndL\tdU\tdL\tdU\n41\t1.45\t1.55\t1.40\t1.60\n42\t1.46\t1.55\t1.41\t1.61\n",
        "",
        8,
        0,
    ),
    "names that carry k and the level": (
        "t.csv",
        "n,dL_k1_5%,dU_k1_5%,dL_k2_1%,dU_k2_1%\n41,1.45,1.55,1.21,1.40\n",
        "",
        4,
        0,
    ),
    "a pair to a cell": (
        "t.md",
        "# Durbin–Watson, 5%\n\n| n | k=1 | k=2 |\n|-|-|-|\n| 7 | 0.70, 1.36 | 0.47, 1.90 |\n| 6 | 0.61, 1.40 | — |\n",
        "",
        6,
        2,
    ),
    "N across and k down": (
        "t.csv",
        "level 0.05\nk,bound,n=41,n=42\n1,dL,1.45,1.46\n,dU,1.55,1.55\n2,dL,1.40,1.41\n,dU,1.60,1.61\n",
        "",
        8,
        0,
    ),
    "a box of rules": (
        "t.txt",
        """\
Five per cent points
+----+-----------+-----------+
|    |   p-1=1   |   p-1=2   |
| n  | d_L   d_U | d_L   d_U |
+----+-----------+-----------+
| 41 | 1·45 1·55 | 1·40 1·60 |
+----+-----------+-----------+
""",
        "",
        4,
        0,
    ),
    "a web page": (
        "t.html",
        """\
<html><head><title>10% off</title><style>td {color: red}</style></head><body>
<table><tr><td>Home<td>About</table>
<h2>Critical values</h2>
<table class=wikitable><caption>Durbin&ndash;Watson bounds (&alpha; = 0.05)</caption>
<tr><th rowspan=2><i>n</i><th colspan="2"><i>k</i>&prime;&nbsp;=&nbsp;1<th colspan=2><i>k</i>&prime; = 2
<tr><th><i>d</i><sub>L</sub><th>d<sub>U</sub><th>d<sub>L</sub><th>d<sub>U</sub>
<tr><td>6<td>0.610<td>1.400<sup>[1]</sup><td>&mdash;<td>&mdash;
<tr><td>7<td>0.700<td>1.356<td>0.467<td>1.896
</table></body></html>
""",
        "",
        6,
        2,
    ),
    "lecture notes": (
        "t.tex",
        r"""\documentclass{article}
\newcommand{\dw}{Durbin--Watson}
\begin{document}
We tested at the 10\% level.
\begin{table}[h]\centering
\begin{tabular}{|r||*{2}{cc|}} \hline
\multirow{2}{*}{$n$} & \multicolumn{2}{c|}{$k^{\prime}=1$} & \multicolumn{2}{c|}{$k'=2$} \\ \cline{2-5}
 & $d_{\mathrm{L}}$ & $d_U$ & $d_L$ & $d_U$ \\[2pt] \hline\hline
6 & .610 & 1.400 & --- & --- \\ % 7 & 9 & 9 \\
7 & $.700$ & \textbf{1.356} &
  .467 & 1.896$^\dagger$ \\ \hline
\end{tabular}
\caption{Bounds for $\alpha=5\%$}\label{tab:dw}
\end{table}
\end{document}
""",
        "",
        6,
        2,
    ),
    "no headings at all": (
        "t.txt",
        "41 1.45 1.55 1.40 1.60 1.26 1.35 1.21 1.40\n",
        "--as 'dw --alpha 0.05,0.01 --k 1:2'",
        8,
        0,
    ),
    "no headings, with the level changing fastest": (
        "t.txt",
        "41 1.45 1.55 1.26 1.35 1.40 1.60 1.21 1.40\n",
        "--as 'sigtables dw --k 1,2 --alpha 5%,1%'",
        8,
        0,
    ),
    "no headings and no N": (
        "t.csv",
        "1.45,1.55\n1.46,1.55\n",
        "--as 'durbin-watson --N=41:42 -k 1 --alpha 0.05'",
        4,
        0,
    ),
    "no headings, in the columns of the CSV": ("t.csv", "41,1,0.05,1.45,1.55\n41,2,0.01,1.21,1.40\n", "--as dw", 4, 0),
    "panels whose pairs have no k": (
        "t.txt",
        "n dL dU dL dU\n41 1.45 1.55 1.40 1.60\nn dL dU dL dU\n42 1.46 1.55 1.41 1.61\n\nn dL dU\n41 1.35 1.66\n",
        "--as 'dw --k 1:3 --alpha 0.05'",
        10,
        0,
    ),
    "names that pandas made distinct": (
        "t.csv",
        "n,dL,dU,dL.1,dU.1\n41,1.45,1.55,1.40,1.60\n",
        "--as 'dw --k 1:2 --alpha 0.05'",
        4,
        0,
    ),
    "levels as bare headings": (
        "t.txt",
        "Von Neumann's ratio\n n    .05    .01\n 5  1.025  0.672\n",
        "",
        2,
        0,
    ),
    "both tails": (
        "t.txt",
        """\
      Positive tail     Negative tail
N      5%     1%         5%      1%
10   0.360  0.525     -0.564  -0.705
""",
        "--as anderson --tolerance 1",
        4,
        0,
    ),
    "the user's own name for the value": ("t.csv", "N,alpha,cv\n5,0.05,1.025\n", "--as von-neumann", 1, 0),
    "a distribution whose roots are given": ("t.csv", "alpha,r\n0.05,2.862\n", "--as 'ratio --roots 1,2,3'", 1, 0),
    "moments whose distribution is given": (
        "t.csv",
        "N,mean,variance\n5,0.000,0.114\n",
        "--as 'koopmans --moments'",
        2,
        0,
    ),
    "regression through the origin": (
        "t.csv",
        "N,k,alpha,dL,dU\n5,1,0.05,0.248,0.820\n",
        "--as 'dw --no-intercept'",
        2,
        0,
    ),
    "a two-sided level": ("t.txt", "Two-sided test at the 10% level\nn k dL dU\n41 1 1.45 1.55\n", "", 2, 0),
}
