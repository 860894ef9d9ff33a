import * as z from 'zod'
import { nameOfDestination } from '../../model/config/server.ts'
import { PinloopError } from '../../model/error.ts'
import { deliverySchema, TRIAGE } from '../../model/team/delivery.ts'
import type { Project } from '../../project/project.ts'
import { timeFromNow } from '../../project/database/tables.ts'
import { defineOperation } from './operation.ts'

const destinationsOf = ({ settings }: Project): string[] => [
  ...(settings.triage ? [TRIAGE] : []),
  ...settings.destinations.map(nameOfDestination),
]

export const listDeliveries = defineOperation({
  route: 'GET /deliveries',
  summary: 'List the destinations, and what the outbox has sent or has yet to send.',
  scope: 'owner',
  hosted: true,
  input: deliverySchema.pick({ destination: true, annotationId: true, state: true }).partial(),
  output: z.object({ destinations: z.array(z.string()), deliveries: z.array(deliverySchema) }),
  perform: async ({ project }, filter) => ({
    destinations: destinationsOf(project),
    deliveries: await project.store.listDeliveries(filter),
  }),
})

export const handOff = defineOperation({
  route: 'POST /annotations/:id/hand-off',
  summary:
    'Send a report to a destination or to triage now, or try again. What has arrived is not sent twice.',
  scope: 'owner',
  hosted: true,
  input: z.object({ id: z.string(), destination: z.string() }),
  output: z.object({ deliveries: z.array(deliverySchema) }),
  async perform({ project }, { id: annotationId, destination }) {
    if (!destinationsOf(project).includes(destination))
      throw new PinloopError(
        'not-found',
        `The project has no destination "${destination}". Add it under "server" in pinloop.config.json.`,
      )
    return project.store.transaction(async (tx) => {
      await tx.getAnnotation(annotationId)
      await tx.addDeliveries(destination, [annotationId], 0)
      for (const it of await tx.listDeliveries({ destination, annotationId })) {
        const again = it.state === 'waiting' ? {} : { attempts: 1, isUnanswered: false }
        if (it.state !== 'done')
          await tx.setDelivery({ ...it, ...again, state: 'waiting', dueAt: timeFromNow(0) })
      }
      await tx.appendEvent('inbox.changed', 'person')
      return { deliveries: await tx.listDeliveries({ annotationId }) }
    })
  },
})
