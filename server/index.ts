/** The public exports of `pinloop/server`. */
export type { Authorize, Grant } from './access/authenticator.ts'
export { storeConformance, type ConformanceCase } from '../project/store/conformance.ts'
export { openStoreAt as openStore } from '../project/store/open-store.ts'
export type { Store } from '../project/store/store.ts'
export { signReporter } from './access/signatures.ts'
export { createHandler, type Handler, type HandlerOptions } from './create-handler.ts'
