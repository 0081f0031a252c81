"""The page around the views: header, grid and the link to the browser."""
