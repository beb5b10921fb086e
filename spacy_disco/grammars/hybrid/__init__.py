"""Hybrid grammars (Nederhof and Vogler 2014): an LCFRS parses, and an sDCP builds the tree."""
