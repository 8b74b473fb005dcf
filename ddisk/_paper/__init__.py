"""The results of Hahn (2010), made again."""
