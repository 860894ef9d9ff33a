import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { annotationSchema, clusterSchema } from '../../model/outputs/feedback.ts'
import type { Store } from '../../project/store/store.ts'
import { newClusterId } from '../team/process-reports.ts'
import { defineOperation } from './operation.ts'

const idsSchema = (least: number) => z.object({ ids: z.array(z.string()).min(least).max(1000) })

export const listClusters = defineOperation({
  route: 'GET /clusters',
  summary: 'List the clusters that have an open report, those with the most people first.',
  scope: 'review',
  hosted: true,
  input: z.object({
    limit: z.coerce.number().int().min(1).max(200).default(50),
    offset: z.coerce.number().int().nonnegative().default(0),
  }),
  output: z.object({ clusters: z.array(clusterSchema.extend({ latest: annotationSchema })) }),
  async perform({ project: { store } }, { limit, offset }) {
    const found = await store.listClusters(limit, offset)
    const latest = await store.listAnnotations({ ids: found.map((it) => it.latest) })
    return {
      clusters: found.flatMap((cluster) =>
        latest.filter(({ id }) => id === cluster.latest).map((it) => ({ ...cluster, latest: it })),
      ),
    }
  },
})

async function clustersOf(tx: Store, ids: string[]): Promise<string[]> {
  const found = await tx.listAnnotations({ ids })
  const missing = ids.find((id) => !found.some((it) => it.id === id))
  if (missing) throw new PinloopError('not-found', `There is no annotation "${missing}".`)
  return [...new Set(found.flatMap(({ cluster }) => cluster?.id ?? []))]
}

export const mergeClusters = defineOperation({
  route: 'POST /clusters/merge',
  summary: 'Make one cluster of these annotations and of the clusters that they are in.',
  scope: 'review',
  hosted: true,
  input: idsSchema(2),
  output: z.object({ cluster: z.string() }),
  perform: ({ project }, { ids }) =>
    project.store.transaction(async (tx) => {
      const [cluster = newClusterId(), ...others] = await clustersOf(tx, ids)
      await tx.mergeClusters(others, cluster)
      await tx.setClusters(ids.map((id) => [id, cluster]))
      await tx.appendEvent('inbox.changed', 'person')
      return { cluster }
    }),
})

export const splitCluster = defineOperation({
  route: 'POST /clusters/split',
  summary: 'Remove these annotations from their clusters. Several stay together in a new one.',
  scope: 'review',
  hosted: true,
  input: idsSchema(1),
  output: z.object({ cluster: z.string().nullable() }),
  perform: ({ project }, { ids }) =>
    project.store.transaction(async (tx) => {
      await clustersOf(tx, ids)
      const cluster = ids.length > 1 ? newClusterId() : null
      await tx.setClusters(ids.map((id) => [id, cluster]))
      await tx.appendEvent('inbox.changed', 'person')
      return { cluster }
    }),
})
