% Which clones to make
%
% option(S, C, G)  Call S may go to clone C, which would gain G over the whole run.
% needs(C, D)      C calls clone D.
% size(C, K)       C has K statements, and all clones together may have budget(K).

#defined needs/2.

{ goes(S, C) : option(S, C, _) } 1 :- option(S, _, _).

made(C) :- goes(_, C).
made(D) :- made(C), needs(C, D).

:- budget(B), #sum { K, C : made(C), size(C, K) } > B.

#maximize { G@2, S : goes(S, C), option(S, C, G) }.
#minimize { K@1, C : made(C), size(C, K) }.

% If the search is cut short, it has at least tried the calls that gain most for their size.
#heuristic goes(S, C) : option(S, C, G), size(C, K). [1 + G / (100 + 10 * K), true]

#show goes/2.
