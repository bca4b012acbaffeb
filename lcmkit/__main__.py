from lcmkit._cli import script

script()
