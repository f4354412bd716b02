"""The genetic algorithm of the thesis, compiled or through a toolbox."""
