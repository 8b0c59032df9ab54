"""Proofs about conditions and array sections, given as the text that the relations hold."""
