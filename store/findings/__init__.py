"""The findings on what a store holds, by the rules that span its documents too."""
