10 REM A grid search of a censored exponential likelihood: N points of 20 periods.
20 N=5000
30 DIM C(20)
40 FOR I=1 TO 20
50 C(I)=INT(400*EXP(-I/9))
60 NEXT I
70 B=-1E+30
80 FOR K=1 TO N
90 T=5+10*K/N:R=1-EXP(-20/T):L=0
100 FOR I=1 TO 20
110 P=(EXP(-(I-1)/T)-EXP(-I/T))/R
120 L=L+C(I)*LOG(P)
130 NEXT I
140 IF L<=B THEN 160
150 B=L
160 NEXT K
170 PRINT "ANSWER ";B
180 END
