% Which loops to run in parallel
%
% option(L, G)     Loop L is safe and worth a parallel region, and would save G over the whole run.
% encloses(L, M)   M may run during an iteration of L, in its text or through calls.
% needs(L, U)      L is safe only if global U is threadprivate.
% clash(L, U)      L is not safe if U is.
% size(U, K)       U takes K kilobytes of each thread's stack, of which there is room(K).

#defined encloses/2. #defined needs/2. #defined clash/2. #defined size/2.

{ parallel(L) } :- option(L, _).

% Parallel regions never nest.
:- parallel(L), parallel(M), encloses(L, M).

threadprivate(U) :- parallel(L), needs(L, U).
:- parallel(L), clash(L, U), threadprivate(U).
:- room(R), #sum { K, U : threadprivate(U), size(U, K) } > R.

covered(L) :- parallel(L).
covered(M) :- parallel(L), encloses(L, M).

% First the time that is saved. Then as many loops as can be, under as few directives.
#maximize { G@3, L : parallel(L), option(L, G) }.
#maximize { 1@2, L : covered(L) }.
#minimize { 1@1, L : parallel(L) }.

% If the search is cut short, it has at least tried the loops that gain most.
#heuristic parallel(L) : option(L, G). [1 + G / 100, true]

#show parallel/1.
