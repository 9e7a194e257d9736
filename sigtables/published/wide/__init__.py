"""Reads a table as it is printed or kept, with heads that span columns and arguments in its title.

readers/      each format → rows of cells, and prose (`page`)
blocks        rows → blocks of heads over a body, each with the prose around it
columns       a block's cells → columns;  `heads` puts the heads over them
labels        what a head says;  `titles` what prose says;  `command` what --as says
interpreter   all of that → the arguments of every value
"""
