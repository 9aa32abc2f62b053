"""One module or package a verb, with its public function, its task and its result type."""
