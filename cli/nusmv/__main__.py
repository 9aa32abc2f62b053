from ..main import nusmv

nusmv()
