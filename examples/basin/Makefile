FC = gfortran
FFLAGS ?= -O2
# In the order that the modules need.
SOURCES = constants.f90 water.f90 surfaces.f90 fluxes.F90 sweeps.f90 budgets.f90 \
          legacy/drag.f main.f90

basin: $(SOURCES) legacy/bed.inc
	$(FC) $(FFLAGS) -o $@ $(SOURCES)

.PHONY: run clean

run: basin
	./basin

clean:
	rm -f basin *.mod
