from mist._questions.stream.sieve import Fallback

class NativeFallback(Fallback):
    def __init__(self, forest: bool) -> None: ...
