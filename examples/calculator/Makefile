# The notes and counts in build/ come from "make", run on a copy of this folder in /tmp/calculator.
all:
	cd build && rm -f *.gcda && $(CC) --coverage -c ../src/main.c ../src/stack.c
	cd build && $(CC) --coverage main.o stack.o -o calculator
	build/calculator 2 3 + 4 x
	! build/calculator 2 +
	rm build/*.o build/calculator
