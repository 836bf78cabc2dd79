"""XML to triples: the parser, the detection of a format, and the lifter."""
