import { debugError } from '../../model/debug.ts'
import type { Parts } from '../parts.ts'
import type { Client } from '../sync/client.ts'
import { shelf } from '../sync/shelf.ts'
import { createStudio, type Studio } from './studio.ts'
import styles from './recording.css'
import { wordsIn } from './words.ts'

type Needs = Pick<Parts, 'backend' | 'host' | 'toast' | 'preferences' | 'notes'>

const studios = new WeakMap<object, Studio>()

/** Returns the page's recording client. There is only one, so that all recording pieces upload through one queue. */
export function studioOf({ backend, host, toast, preferences, notes }: Needs): Studio {
  const known = studios.get(backend)
  if (known) return known
  const told = new Set<string>()
  const studio = createStudio(
    backend.client as Client,
    shelf('pieces'),
    (id, { code, message }) => {
      if (code !== 'not-found' && !told.has(id))
        toast({ kind: 'error', title: wordsIn(preferences).partLost, description: message })
      told.add(id)
    },
  )
  notes.subscribe(() => {
    if (notes.get().connection === 'live') studio.flush().catch(debugError)
  })
  host.addStyles(styles)
  studios.set(backend, studio)
  return studio
}
