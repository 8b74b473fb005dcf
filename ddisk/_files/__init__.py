"""Reading and writing users' files. Nothing read here is ever evaluated or unpickled."""
