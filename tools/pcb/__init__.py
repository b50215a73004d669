"""The two circuit boards. `trainer` and `desk` are the one source; tools/make_pcb.py makes every file from them."""
