"""The work of the commands that `cli` lists."""
