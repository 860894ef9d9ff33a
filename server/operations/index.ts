import { add, counts, list, pages } from './annotations.ts'
import { importArchive } from './archive.ts'
import { changeOperations } from './changes.ts'
import { clusterOperations } from './clusters.ts'
import { deliveryOperations } from './deliveries.ts'
import { erase } from './erasure.ts'
import { exportAll } from './export.ts'
import { flightOperations } from './flight.ts'
import { ask, endReview, live, reload, remark, send } from './live.ts'
import type { Operation } from './operation.ts'
import { answerCall, callPage, takeCall } from './page-calls.ts'
import { getPicture, setPicture } from './pictures.ts'
import { remove, restore, revise } from './revisions.ts'
import { approve } from './threads.ts'
import { tokenOperations } from './tokens.ts'

/** Omits show, collect, reply, resolve, reject and reopen, which are served with origins or agent sessions added. */
export const annotationOperations: Operation[] = [
  add,
  list,
  pages,
  approve,
  revise,
  remove,
  restore,
  getPicture,
  setPicture,
  importArchive,
  exportAll,
  erase,
  counts,
  live,
  ask,
  remark,
  reload,
  send,
  endReview,
  callPage,
  takeCall,
  answerCall,
  ...flightOperations,
  ...tokenOperations,
  ...clusterOperations,
  ...deliveryOperations,
  ...changeOperations,
]
