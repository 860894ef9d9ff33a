/** The public exports of `pinloop/server`. */
export type { Authorize, Grant } from '../../server/http/access/gate.ts'
export { storeConformance, type ConformanceCase } from '../../server/store/conformance.ts'
export { openStoreAt as openStore } from '../../server/store/open.ts'
export type { Store } from '../../server/store/store.ts'
export { signReporter } from '../../server/team/signatures.ts'
export { createHandler, type Handler, type HandlerOptions } from './handler.ts'
