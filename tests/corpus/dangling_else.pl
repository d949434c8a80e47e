% start: stmt/1
% input: if if go else go
%   => stmt(if(if(go,go)))
%   => stmt(if(if(go),go))
stmt(if(S)) --> [if], stmt(S).
stmt(if(S,T)) --> [if], stmt(S), [else], stmt(T).
stmt(go) --> [go].
