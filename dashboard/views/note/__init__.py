"""The note view: words among the plots."""
