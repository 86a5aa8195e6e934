"""
The few operations whose best code depends on the processor, with a file for each instruction set.

`portable.InstructionSet` is the interface. To add a set, subclass it, and list the subclass in `choice.py`.
"""
