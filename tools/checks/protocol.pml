/*
 * The session, challenge and proof protocol of apps/proximity, for spin.
 *
 * Two sessions of one order, two drivers, two nonces, and two requests in flight at once. Each
 * request may hold any mix of values, any number of times, so replays are among them. Signatures
 * and tokens are ideal: right or wrong. Time is a flag that may rise at any moment, and an offline
 * proof's signed time is taken to lie within its session. Keys, assignments, policies and tenants
 * are left out.
 *
 * Each -DNO_… flag takes out one safeguard, which must break one of the claims below.
 */
#define SESSIONS 2
#define NONCES 2
#define NEVER_ISSUED NONCES

/* What a nonce is for: online a session, by its number, and offline an order. */
#define THIS_ORDER 2
#define OTHER_ORDER 3

typedef Session { bool expired; bool locked; bool completed }
typedef Challenge { bool stored; bool expired; bit driver; byte scope }

/* The database. One wrong try stands for the five that lock a session. */
Session sessions[SESSIONS];
Challenge challenges[NONCES + 1];
bool counterUsed[4]; /* by driver and counter */
byte issued;

/* What the claims count. `proofsOf` and `usesOf` are also what the unique indexes see. */
byte proofsOf[SESSIONS];
byte usesOf[NONCES + 1];

#define isOpen(s) (!sessions[s].completed && !sessions[s].locked && !sessions[s].expired)
#define COUNTER (2 * driver + counter)

inline either(value) { if :: value = 0 :: value = 1 fi }

/* Sessions.challenge and OfflineNonces.draw. The drivers are alike, so the first draws first. */
inline issue(target) {
  challenges[issued].stored = true;
  challenges[issued].scope = target;
  if :: skip :: issued > 0 -> challenges[issued].driver = 1 fi;
  issued++
}

active proctype world() {
end:
  do
  :: atomic { issued < NONCES && isOpen(0) -> issue(0) }
  :: atomic { issued < NONCES && isOpen(1) -> issue(1) }
  :: atomic { issued < NONCES -> issue(THIS_ORDER) }
  :: atomic { issued < NONCES -> issue(OTHER_ORDER) }
  :: d_step { isOpen(0) -> sessions[0].expired = true }
  :: d_step { isOpen(1) -> sessions[1].expired = true }
  :: d_step { challenges[0].stored -> challenges[0].expired = true }
  :: d_step { challenges[1].stored -> challenges[1].expired = true }
  od
}

/* judgeFreshness, on what DoorstepStore.load read. */
#ifdef NO_NONCE_CHECK
#define nonceHolds true
#else
#define nonceHolds (challenges[nonce].stored && !challenges[nonce].expired && \
  challenges[nonce].driver == driver && \
  challenges[nonce].scope == (offline -> THIS_ORDER : session))
#endif

#ifdef NO_TOKEN_CHECK
#define tokenHolds true
#else
#define tokenHolds hasToken
#endif

#ifdef NO_SIGNATURE_CHECK
#define signatureHolds true
#else
#define signatureHolds isSigned
#endif

/* saveProof: its WHERE clause and the unique indexes. */
#ifdef NO_SESSION_GUARD
#define sessionIsFree true
#else
#define sessionIsFree (!sessions[session].completed && proofsOf[session] == 0)
#endif

#ifdef NO_NONCE_INDEX
#define nonceIsFree true
#else
#define nonceIsFree (usesOf[nonce] == 0)
#endif

inline forget() {
  session = 0; driver = 0; counter = 0; nonce = 0;
  isSigned = false; hasToken = false; offline = false; wasFresh = false
}

/* Proofs.submit: one read, a judgement, and later one write. Anything may happen in between. */
active [2] proctype request() {
  bit session, driver, counter;
  byte nonce;
  bool isSigned, hasToken, offline, wasFresh;

judge:
  do
  :: atomic {
      either(isSigned);
      either(session);
      either(driver);
      if :: nonce = 0 :: nonce = 1 :: nonce = NEVER_ISSUED fi;
      offline = challenges[nonce].stored && challenges[nonce].scope >= THIS_ORDER;
      if :: offline -> either(counter) :: else fi;
      if
      :: signatureHolds && nonceHolds && !sessions[session].completed && !sessions[session].locked &&
         (offline -> !counterUsed[COUNTER] : !sessions[session].expired) ->
        wasFresh = nonce < issued && usesOf[nonce] == 0 && !challenges[nonce].expired &&
          challenges[nonce].driver == driver &&
          (challenges[nonce].scope == session || challenges[nonce].scope == THIS_ORDER);
        either(hasToken);
        break
      :: else -> forget()
      fi
    }
  od;

  atomic {
    if
    :: !tokenHolds -> sessions[session].locked = true
    :: tokenHolds && !sessions[session].locked && sessionIsFree &&
       (!offline || (nonceIsFree && !counterUsed[COUNTER])) ->
      proofsOf[session]++;
      usesOf[nonce]++;
      sessions[session].completed = true;
      challenges[nonce].stored = false;
      if :: offline -> counterUsed[COUNTER] = true :: else fi;

      /* The claims. */
      assert(proofsOf[session] == 1);
      assert(isSigned);
      assert(hasToken);
      assert(wasFresh);
      assert(usesOf[nonce] == 1);
#ifdef DENY_SUCCESS
      /* False on purpose: it shows that the claims do not hold merely because nothing gets in. */
      assert(!(offline && sessions[session].expired && proofsOf[1 - session] == 1));
#endif
    :: else
    fi;
    forget()
  };
  goto judge
}
