% The cheapest placement of one pattern that no earlier answer is as good as on every path.
%
% Knoop and Mehofer, "Interprocedural Distribution Assignment Placement", 3.1: one program is
% better than another if it runs the pattern no more often on any path. Asked again and again, this
% lists the incomparable minima, cheapest first.
%
%   step(P,Q), call(P,Q,F,G)  control goes from P to Q; through a callee that runs from F to G
%   root(F,G), holds(F)       a procedure with unknown callers; the pattern is redundant at F
%   observes(P,Q)             the step depends on whether the pattern has run,
%   spoils(P,Q), gives(P,Q)   and after it the pattern's location has another value, or this one
%   read(G), halts(P)         the caller may read it after G; the program may end at P
%   option(P,Cost)            the pattern can stand at P
%   has(R,P)                  it does in rival R: 0 is the program as it is, others are answers

#defined call/4. #defined holds/1. #defined observes/2. #defined spoils/2. #defined gives/2.
#defined read/1. #defined halts/1. #defined rival/1. #defined option/2.

{ chosen(P) } :- option(P,_).

% Each track is an automaton that runs along every valid path. On `value`, a state says whether the
% pattern's value is in place, in the program as it is and in the new one. On the others, it says
% how many more times one program has run the pattern than another. Credit past 2 is forgotten.

state(value,(0..1,0..1)).
state(extra(0),-2..2).
state(extra(R),-2..2) :- rival(R).
state(saved(R),-2..2) :- rival(R).
point(P) :- step(P,_).
point(Q) :- step(_,Q).
point(P;Q;F;G) :- call(P,Q,F,G).

turn(value,P,(Old,New),(Old+(1-Old)*H,New+(1-New)*C)) :-
    state(value,(Old,New)), runs(0,P,H), runs(new,P,C).
turn(extra(R),P,S,T) :-
    state(extra(R),S), runs(R,P,H), runs(new,P,C), kept(S+C-H,T).
turn(saved(R),P,S,T) :-
    state(saved(R),S), runs(R,P,H), runs(new,P,C), kept(S+H-C,T).
kept(S,S) :- S = -2..3.
kept(-3,-2).

runs(R,P,1) :- has(R,P).
runs(R,P,0) :- point(P), state(extra(R),0), not has(R,P).
runs(new,P,1) :- chosen(P).
runs(new,P,0) :- point(P), not chosen(P).

% A call that starts in state E can be in state S on reaching P, and in state T on leaving it.

start(value,F,(1,1)) :- root(F,_), holds(F).
start(value,F,(0,0)) :- root(F,_), not holds(F).
start(K,F,0) :- root(F,_), state(K,0).

reaches(K,E,F,E) :- start(K,F,E).
leaves(K,E,P,T) :- reaches(K,E,P,S), turn(K,P,S,T).

resets(P,Q,(0,0)) :- spoils(P,Q).
resets(P,Q,(1,1)) :- gives(P,Q).
reaches(value,E,Q,T) :- leaves(value,E,P,_), resets(P,Q,T).
reaches(value,E,Q,T) :- leaves(value,E,P,T), step(P,Q), not resets(P,Q,_).
reaches(K,E,Q,T) :- leaves(K,E,P,T), step(P,Q), K != value.

reaches(K,S,F,S) :- leaves(K,_,P,S), call(P,_,F,_), state(K,S).
reaches(K,E,Q,T) :- leaves(K,E,P,S), call(P,Q,_,G), leaves(K,S,G,T).

ends(K,T) :- root(F,G), start(K,F,E), leaves(K,E,G,T).
ends(K,T) :- halts(P), leaves(K,_,P,T).

% Every use finds what it found before,
:- leaves(value,_,P,(Old,New)), observes(P,_), Old != New.
:- root(F,G), read(G), start(value,F,E), leaves(value,E,G,(Old,New)), Old != New.
% no run gets longer,
:- leaves(extra(0),_,_,T), T > 2.
:- ends(extra(0),T), T > 0.
% and against each earlier answer some run gets shorter.
shorter(R) :- ends(extra(R),T), T < 0.
:- rival(R), not shorter(R).

longer(R) :- ends(saved(R),T), T < 0.
found.

#minimize { Cost@2,P : chosen(P), option(P,Cost) }.
#minimize { 1@1,P : chosen(P), not has(0,P) }.
#minimize { 1@0,P : chosen(P) }.

#show found/0. #show chosen/1. #show shorter/1. #show longer/1.
