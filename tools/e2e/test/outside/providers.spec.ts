// These share one stack, which takes longer to start than most of them take to run.
import '../providers/certification.js';
import '../providers/webhooks-in.js';
import '../providers/legs.js';
import '../providers/recipients.js';
