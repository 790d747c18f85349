// Its form needs no script.
