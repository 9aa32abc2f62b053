"""BTOR2 (Niemetz, Preiner, Wolf and Biere 2018): word-level circuits and their witnesses."""
