"""The intrinsic functions, one form a line.

    names(arguments)  type  rank  [effects]  [=generic]

Names take braces, and arguments take modes, as in model files: `none` marks an argument whose
value is not read. `x?` is optional, and `...` goes on with a3, a4 and so on. A function with
several forms has several lines, the fullest first. A bare `=` makes the last choice in
braces the generic name. results.py defines the words for types and ranks.
"""

STANDARD = """
abs(a)                                              magnitude       elemental
aimag(z)                                            real:z          elemental
{aint,anint}(a, kind?)                              real:a          elemental
{ceiling,floor,int,nint}(a, kind?)                  integer         elemental
cmplx(x, y?, kind?)                                 complex         elemental
conjg(z)                                            complex:z       elemental
dble(a)                                             double          elemental
dim(x, y)                                           common          elemental
dprod(x, y)                                         double          elemental
logical(l, kind?)                                   logical         elemental
{max,min}(a1, a2, ...)                              common          elemental
{mod,modulo}(a, p)                                  common          elemental
out_of_range(x, none mold, round?)                  logical         elemental
real(a, kind?)                                      real_part       elemental
sign(a, b)                                          like:a          elemental

{acos,asin,cos,sin,tan}{,h}(x)                      like:x          elemental
{atanh,exp,log,sqrt}(x)                             like:x          elemental
{atan,atan2}(y, x)                                  real:y          elemental
atan(x)                                             like:x          elemental
bessel_{j0,j1,y0,y1}(x)                             real:x          elemental
bessel_{jn,yn}(n1, n2, x)                           real:x          1
bessel_{jn,yn}(n, x)                                real:x          elemental
{erf,erfc,erfc_scaled,gamma,log_gamma,log10}(x)     real:x          elemental
hypot(x, y)                                         real:x          elemental

exponent(x)                                         integer         elemental
{fraction,rrspacing,spacing}(x)                     real:x          elemental
nearest(x, s)                                       real:x          elemental
{scale,set_exponent}(x, i)                          real:x          elemental
{digits,kind,maxexponent,minexponent}(none x)       integer         0
{precision,radix,range}(none x)                     integer         0
{epsilon,tiny}(none x)                              real:x          0
huge(none x)                                        like:x          0
selected_char_kind(name)                            integer         0
selected_int_kind(r)                                integer         0
selected_real_kind(p?, r?, radix?)                  integer         0

{achar,char}(i, kind?)                              character       elemental
{adjustl,adjustr}(string)                           character:string elemental
{iachar,ichar}(c, kind?)                            integer         elemental
index(string, substring, back?, kind?)              integer         elemental
len(none string, kind?)                             integer         0
len_trim(string, kind?)                             integer         elemental
{lge,lgt,lle,llt}(string_a, string_b)               logical         elemental
new_line(none a)                                    character:a     0
repeat(string, ncopies)                             character:string 0
{scan,verify}(string, set, back?, kind?)            integer         elemental
trim(string)                                        character:string 0

{bge,bgt,ble,blt}(i, j)                             logical         elemental
bit_size(none i)                                    integer:i       0
btest(i, pos)                                       logical         elemental
{dshiftl,dshiftr}(i, j, shift)                      common:i:j      elemental
{iand,ieor,ior}(i, j)                               common          elemental
{ibclr,ibset}(i, pos)                               integer:i       elemental
ibits(i, pos, len)                                  integer:i       elemental
{ishft,shifta,shiftl,shiftr}(i, shift)              integer:i       elemental
ishftc(i, shift, size?)                             integer:i       elemental
{leadz,popcnt,poppar,trailz}(i)                     integer         elemental
{maskl,maskr}(i, kind?)                             integer         elemental
merge_bits(i, j, mask)                              common:i:j      elemental
not(i)                                              integer:i       elemental

{all,any,parity}(mask, dim?)                        logical:mask    reduced
count(mask, dim?, kind?)                            integer         reduced
{iall,iany,iparity}(array, dim, mask?)              integer:array   reduced
{iall,iany,iparity}(array, mask?)                   integer:array   0
{maxval,minval,product,sum}(array, dim, mask?)      like:array      reduced
{maxval,minval,product,sum}(array, mask?)           like:array      0
norm2(x, dim?)                                      real:x          reduced
reduce(array, call operation, dim, mask?, identity?, ordered?) like:array reduced
reduce(array, call operation, mask?, identity?, ordered?) like:array 0
findloc(array, value, dim, mask?, kind?, back?)     integer         reduced
findloc(array, value, mask?, kind?, back?)          integer         per_dimension
{maxloc,minloc}(array, dim, mask?, kind?, back?)    integer         reduced
{maxloc,minloc}(array, mask?, kind?, back?)         integer         per_dimension
dot_product(vector_a, vector_b)                     promoted        0
matmul(matrix_a, matrix_b)                          promoted        matmul

cshift(array, shift, dim?)                          like:array      like:array
eoshift(array, shift, boundary?, dim?)              like:array      like:array
merge(tsource, fsource, mask)                       like:tsource    elemental
pack(array, mask, vector?)                          like:array      1
reshape(source, shape, pad?, order?)                like:source     reshape
spread(source, dim, ncopies)                        like:source     spread
transfer(source, none mold, size?)                  like:mold       transfer
transpose(matrix)                                   like:matrix     2
unpack(vector, mask, field)                         like:vector     like:mask

allocated(none array)                               logical         0
allocated(none scalar)                              logical         0
associated(none pointer, none target?)              logical         0
extends_type_of(none a, none mold)                  logical         0
is_contiguous(none array)                           logical         0
is_iostat_{end,eor}(i)                              logical         elemental
{lbound,ubound}(none array, dim?, kind?)            integer         per_dimension
null(none mold?)                                    like:mold       like:mold
present(none a)                                     logical         0
rank(none a)                                        integer         0
same_type_as(none a, none b)                        logical         0
shape(none source, kind?)                           integer         per_dimension
size(none array, dim?, kind?)                       integer         0
storage_size(none a, kind?)                         integer         0
command_argument_count()                            integer         0

coshape(none coarray, kind?)                        integer         1
{failed,stopped}_images(team?, kind?)               integer         1 state
get_team(level?)                                    derived:iso_fortran_env::team_type 0 state
image_index(none coarray, sub, team?)               integer         0
image_index(none coarray, sub, team_number)         integer         0
image_status(image, team?)                          integer         elemental state
{lcobound,ucobound}(none coarray, dim?, kind?)      integer         per_codimension
num_images(team?)                                   integer         0
num_images(team_number)                             integer         0
team_number(team?)                                  integer         0
this_image(coarray, dim, team?)                     integer         0
this_image(coarray, team?)                          integer         1
this_image(team?)                                   integer         0
this_image(distance)                                integer         0

alog(x)                                             real            elemental =log
alog10(x)                                           real            elemental =log10
amod(a, p)                                          real            elemental =mod
{amax0,amin0}(a1, a2, ...)                          real            elemental
{max1,min1}(a1, a2, ...)                            integer         elemental
amax1(a1, a2, ...)                                  real            elemental =max
dmax1(a1, a2, ...)                                  double          elemental =max
max0(a1, a2, ...)                                   integer         elemental =max
amin1(a1, a2, ...)                                  real            elemental =min
dmin1(a1, a2, ...)                                  double          elemental =min
min0(a1, a2, ...)                                   integer         elemental =min
cabs(a)                                             real            elemental =abs
c{cos,exp,log,sin,sqrt}(x)                          complex         elemental =
dabs(a)                                             double          elemental =abs
d{acos,asin,atan,cos,cosh,exp,log,log10}(x)         double          elemental =
d{sin,sinh,sqrt,tan,tanh}(x)                        double          elemental =
datan2(y, x)                                        double          elemental =atan2
ddim(x, y)                                          double          elemental =dim
dint(a)                                             double          elemental =aint
dmod(a, p)                                          double          elemental =mod
dnint(a)                                            double          elemental =anint
dsign(a, b)                                         double          elemental =sign
{float,sngl}(a)                                     real            elemental =real
iabs(a)                                             integer         elemental =abs
idim(x, y)                                          integer         elemental =dim
{idint,ifix}(a)                                     integer         elemental =int
idnint(a)                                           integer         elemental =nint
isign(a, b)                                         integer         elemental =sign
"""

# gfortran's IEEE modules are compiled already, so their kinds do not follow the default kinds.
IN_MODULES = """
c_associated(c_ptr_1, c_ptr_2?)                     logical         0
c_funloc(none x)                                    derived:iso_c_binding::c_funptr 0
c_loc(none x)                                       derived:iso_c_binding::c_ptr 0
c_sizeof(none x)                                    integer:8       0
compiler_{options,version}()                        character       0

ieee_class(x)                   derived:ieee_arithmetic::ieee_class_type elemental
ieee_copy_sign(x, y)                                real:x          elemental
ieee_fma(a, b, c)                                   real:a          elemental
ieee_int(a, round, kind?)                           integer         elemental
ieee_is_{finite,nan,negative,normal}(x)             logical:4       elemental
ieee_logb(x)                                        real:x          elemental
ieee_{max,min}_num{,_mag}(x, y)                     real:x          elemental
ieee_next_after(x, y)                               real:x          elemental
ieee_next_{down,up}(x)                              real:x          elemental
ieee_{quiet,signaling}_{eq,ge,gt,le,lt,ne}(a, b)    logical         elemental
ieee_real(a, kind?)                                 real            elemental
ieee_rem(x, y)                                      common          elemental
ieee_rint(x, round?)                                real:x          elemental
ieee_scalb(x, i)                                    real:x          elemental
ieee_selected_real_kind(p?, r?, radix?)             integer:4       0
ieee_signbit(x)                                     logical         elemental
ieee_support_{datatype,denormal,divide}(none x?)    logical:4       0
ieee_support_{inf,io,nan,sqrt,standard}(none x?)    logical:4       0
ieee_support_{subnormal,underflow_control}(none x?) logical:4       0
ieee_support_flag(flag, none x?)                    logical:4       0
ieee_support_halting(flag)                          logical:4       0
ieee_support_rounding(round_value, none x?)         logical:4       0
ieee_unordered(x, y)                                logical:4       elemental
ieee_value(none x, class)                           real:x          elemental
"""

EXTENSIONS = """
{acos,asin,atan,cos,cotan,sin,tan}d(x)              real:x          elemental
d{acosd,asind,atand,cosd,cotand,sind,tand}(x)       double          elemental =
atan2d(y, x)                                        real:y          elemental
datan2d(y, x)                                       double          elemental =atan2d
cotan(x)                                            like:x          elemental
d{acosh,asinh,atanh,cotan,erf,erfc,gamma}(x)        double          elemental =
{algama,lgamma}(x)                                  real:x          elemental =log_gamma
dlgama(x)                                           double          elemental =log_gamma
bes{j0,j1,y0,y1}(x)                                 real:x          elemental
bes{jn,yn}(n, x)                                    real:x          elemental
dbes{j0,j1,y0,y1}(x)                                double          elemental
dbes{jn,yn}(n, x)                                   real:x          elemental
{cdabs,zabs}(a)                                     double          elemental =abs
ccotan(x)                                           complex         elemental =cotan
zcotan(x)                                           double_complex  elemental =cotan
{cd,z}{cos,exp,log,sin,sqrt}(x)                     double_complex  elemental =
complex(x, y)                                       complex_pair    elemental
dcmplx(x, y?)                                       double_complex  elemental
dconjg(z)                                           double_complex  elemental =conjg
dfloat(a)                                           double          elemental =dble
dimag(z)                                            double          elemental =aimag
dreal(a)                                            double          elemental =real
{imag,imagpart}(z)                                  real:z          elemental =aimag
realpart(a)                                         real:a          elemental =real
int2(a)                                             integer:2       elemental
int8(a)                                             integer:8       elemental
isnan(x)                                            logical         elemental
lnblnk(string)                                      integer         elemental =len_trim

{and,or,xor}(i, j)                                  common          elemental
lshift(i, shift)                                    integer:i       elemental =shiftl
rshift(i, shift)                                    integer:i       elemental =shifta
loc(none x)                                         integer:8       0
sizeof(none x)                                      integer:8       0

iargc()                                             integer         0 =command_argument_count
irand(i?)                                           integer:4       0 state
{ran,rand}(i?)                                      real:4          0 state
{dtime,etime}(write x)                              real:4          0 state
second()                                            real:4          0 state
secnds(x)                                           real:x          0 state
{mclock,time}()                                     integer:4       0 state
{mclock8,time8}()                                   integer:8       0 state
ctime(time)                                         character       0
fdate()                                             character       0 state
{getgid,getpid,getuid}()                            integer:4       0
ierrno()                                            integer         0 state
malloc(size)                                        integer:8       0 state
{getcwd,hostnm}(write c)                            integer:4       0 state
access(name, mode)                                  integer:4       0 io
chdir(name)                                         integer         0 io state
chmod(name, mode)                                   integer:4       0 io
fget(write c)                                       integer:4       0 io
fgetc(unit, write c)                                integer:4       0 io
fput(c)                                             integer:4       0 io
fputc(unit, c)                                      integer:4       0 io
fnum(unit)                                          integer         0 io
ftell(unit)                                         integer:8       0 io
fstat(unit, write values)                           integer         0 io
{lstat,stat}(name, write values)                    integer         0 io
isatty(unit)                                        logical         0 io
kill(pid, sig)                                      integer         0 io stop
{link,rename,symlnk}(path1, path2)                  integer         0 io
signal(number, call handler)                        integer:4       0 state
system(command)                                     integer         0 io
ttynam(unit)                                        character       0 io
umask(mask)                                         integer:mask    0 state
unlink(path)                                        integer:4       0 io
"""
