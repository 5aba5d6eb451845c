# The libraries for C, Fortran, GSL and TestU01 programs. docs/other-languages.md explains them.
#
#   make -C capi install PREFIX=DIR

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
# Programs find the shared libraries wherever they were installed. A packager sets this to nothing.
RPATH ?= -Wl,-rpath,$${libdir}

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
BUILT := $(CARGO_TARGET_DIR)/release
SOURCES := $(shell find ../src src testu01/src -type f) build.rs \
    ../Cargo.toml Cargo.toml testu01/Cargo.toml Cargo.lock
LIBRARIES := rngauge rngauge-testu01

# The names by which programs link to TestU01, from its own build and from Debian's.
TESTU01_LIBRARIES := testu01 probdist mylib testu01probdist testu01mylib
# Its headers that have nothing here, and that programs often include without need.
TESTU01_LEFT_OUT := addstr bitset chrono fbar fcho fcong fdist ffam ffsr finv fknuth fmarsa fmass \
    fmultin fnpair fres fspectral fstring ftab fvaria fwalk gofs mystr num num2 scatter sentrop \
    sknuth smarsa smultin snpair sres sspacings sspectral sstring statcoll svaria swalk tables \
    uautomata ubrent ucarry ucrypto ucubic udeng ufile ugfsr ugranger uinv uknuth ulcg ulec umarsa \
    umrg unumrec uquad usoft utaus utezuka utouzin uvaria uweyl uwu uxorshift vectorsF2 wdist

# The 0 is that of build.rs.
ifeq ($(shell uname -s),Darwin)
    SHARED := dylib
    VERSIONED := 0.dylib
    SYSTEM_LIBS := -lm -liconv
else
    SHARED := so
    VERSIONED := so.0
    SYSTEM_LIBS := -lm -lpthread -ldl
endif

# A path for the shell, and for a .pc file. One that is relative starts from this directory.
absolute = $(if $(filter /%,$(firstword $(1))),,$(CURDIR)/)$(1)
space := $() $()
escaped = $(subst $(space),\\$(space),$(call absolute,$(1)))
libdir = "$(DESTDIR)$(call absolute,$(LIBDIR))"
includedir = "$(DESTDIR)$(call absolute,$(INCLUDEDIR))"

.PHONY: all install uninstall clean

all: $(BUILT)/built

# With the stamp, `make && sudo make install` needs no cargo as root.
$(BUILT)/built: $(SOURCES)
	$(CARGO) build --release --target-dir "$(CARGO_TARGET_DIR)"
	touch "$@"

# Installs the library $(1), which cargo calls $(2).
define install_library
	install -m 644 "$(BUILT)/lib$(2).a" $(libdir)/lib$(1).a
	install -m 755 "$(BUILT)/lib$(2).$(SHARED)" $(libdir)/lib$(1).$(VERSIONED)
	ln -sf lib$(1).$(VERSIONED) $(libdir)/lib$(1).$(SHARED)
	sed -e 's|@LIBDIR@|$(call escaped,$(LIBDIR))|' -e 's|@INCLUDEDIR@|$(call escaped,$(INCLUDEDIR))|' \
	    -e 's|@VERSION@|$(VERSION)|' -e 's|@RPATH@|$(RPATH)|' -e 's|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|' \
	    $(1).pc.in > $(libdir)/pkgconfig/$(1).pc
endef

# Installs TestU01's headers into $(1). Debian has testu01.h too, which elsewhere may be TestU01.h.
define install_testu01_headers
	install -d $(1)
	install -m 644 testu01/include/* $(1)
	for name in $(TESTU01_LEFT_OUT); do install -m 644 testu01/left_out.h $(1)/$$name.h || exit; done
	install -m 644 testu01/include/TestU01.h $(1)/testu01.h
endef

# TestU01's names have directories of their own, so that they never replace the original's files.
install: all
	install -d $(libdir)/pkgconfig $(libdir)/rngauge-testu01 $(includedir)
	install -m 644 include/* $(includedir)
	$(call install_testu01_headers,$(includedir)/rngauge-testu01)
	$(call install_testu01_headers,$(includedir)/rngauge-testu01/testu01)
	$(call install_library,rngauge,rngauge_capi)
	$(call install_library,rngauge-testu01,rngauge_testu01)
	for name in $(TESTU01_LIBRARIES); do for kind in a $(SHARED); do \
	    ln -sf ../librngauge-testu01.$$kind $(libdir)/rngauge-testu01/lib$$name.$$kind || exit; \
	done; done
	ln -sf ../librngauge-testu01.$(VERSIONED) $(libdir)/rngauge-testu01/

TESTU01_HEADERS := $(notdir $(wildcard testu01/include/*)) $(TESTU01_LEFT_OUT:=.h) testu01.h

uninstall:
	rm -f $(addprefix $(includedir)/,$(notdir $(wildcard include/*)))
	rm -f $(addprefix $(includedir)/rngauge-testu01/,$(TESTU01_HEADERS) $(TESTU01_HEADERS:%=testu01/%))
	rm -f $(foreach name,$(LIBRARIES),$(libdir)/pkgconfig/$(name).pc \
	    $(addprefix $(libdir)/lib$(name).,a $(SHARED) $(VERSIONED)))
	rm -f $(addprefix $(libdir)/rngauge-testu01/lib,rngauge-testu01.$(VERSIONED) \
	    $(TESTU01_LIBRARIES:=.a) $(TESTU01_LIBRARIES:=.$(SHARED)))
	-rmdir $(includedir)/rngauge-testu01/testu01 $(includedir)/rngauge-testu01 $(libdir)/rngauge-testu01

clean:
	$(CARGO) clean --target-dir "$(CARGO_TARGET_DIR)"
