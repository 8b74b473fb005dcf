"""What a disk is: frozen, validated descriptions that know nothing of how it is solved."""
