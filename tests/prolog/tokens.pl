% `number//1` is also in the library, which a token of that name hides.

numbers([N|Ns]) --> number(N), numbers(Ns).
numbers([]) --> [].
