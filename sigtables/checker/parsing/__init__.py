"""Reads a table as it is printed or kept, with heads that span columns and arguments in its title.

readers/      each format → rows of cells, and prose (`page`); `spelling` tells numbers and fillers
blocks        rows → blocks of heads over a body, each with the prose above it
strips        a block's body → its columns; `heads` puts the heads over them
labels        what a head says, in the `vocabulary` of the schemas; `titles` what prose says; `command` what --as says
choosing      which table a block is; `roles` what each of its columns is for
resolving     the arguments of every value, with `unsaid` for those that the heads leave open
interpreter   runs these steps, and gives the entries
"""
