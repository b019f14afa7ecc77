// Copies the first tape to the second, then goes back. Née à Besançon.
name: copy
init: début
accept: fin, unused

début, a, _
début, a, a, >, >   // one cell at a time
début,b,_
début,b,b,>,>

début,_,_
retour,_,_,<,-

retour,a,_
retour,a,_,<,-

retour,b,_
retour,b,_,<,-

retour,_,_
fin,_,_,>,-
