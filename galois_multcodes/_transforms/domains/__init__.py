"""
The nodes along one axis, with a file for each structure that they may have.

`domain` says what a structure must give. `any_nodes` recognises those that some nodes have.
"""
