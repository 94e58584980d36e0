// Stands for a library that is named as a dependency, and never called.
