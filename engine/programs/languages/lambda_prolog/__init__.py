"""λProlog: Elpi's `.elpi`, and the `.mod` and `.sig` of Teyjus and Abella."""
