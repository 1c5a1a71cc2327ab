from mist._cli.sieve import Fallback

class NativeFallback(Fallback):
    def __init__(self, forest: bool) -> None: ...
