"""
The nodes along one axis, with a file for each structure that they may have.

`domain` says what a structure must give. `cheapest` recognises the structures of some nodes, and chooses among them.
"""
