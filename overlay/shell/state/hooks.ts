import { createContext, useContext, useEffect, useLayoutEffect, useRef, useState } from 'react'
import { debugError } from '../../../model/debug.ts'
import { messageOf } from '../../../model/error.ts'
import type { ShellSettings } from '../../../model/overlay-options.ts'
import type { Session } from '../../../model/access-scope.ts'
import { toRequest } from '../../../model/routes.ts'
import type { Observable, Writable } from '../../observable.ts'
import { isTextField } from '../../page/dom-tree.ts'
import type { Client, InputOf, OutputOf, Route as ApiRoute } from '../../sync/client.ts'
import { useValue } from '../../use-value.ts'
import type { Actions } from './actions.ts'
import type { Auth } from './auth.ts'
import type { Notice } from './action-notices.ts'
import type { ServerConnection } from './server-connection.ts'
import type { Route } from './route.ts'

type ShellState = ShellSettings & {
  client: Client
  live: ServerConnection
  route: Observable<Route>
  notice: Writable<Notice | null>
  actions: Actions
  auth: Auth
}

export const ShellContext = createContext<ShellState>(undefined as never)

export const useShell = (): ShellState => useContext(ShellContext)

/** Returns the user's access to the server, such as token and scope. Never null: views render only after sign-in. */
export const useSession = (): Session => useValue(useShell().live.session) as Session

type Resource<Value> = { value?: Value | undefined; error?: string | undefined }

/**
 * Fetches a route, unless `input` is null, and refetches when the store, the files or `follows.key` may have changed.
 * The previous response stays until the next arrives. Requests run one at a time.
 */
export function useResource<It extends ApiRoute>(
  route: It,
  input: InputOf<It> | null,
  follows: 'store' | 'files' | { key: string } = 'store',
): Resource<OutputOf<It>> {
  type Value = OutputOf<It>
  const { client, live } = useShell()
  const path = input && toRequest(route, input).path
  const count = useValue(follows === 'files' ? live.files : live.store)
  const version = typeof follows === 'string' ? count : follows.key
  const [resource, setResource] = useState<Resource<Value>>({})
  const queue = useRef({ last: Promise.resolve(), path })
  useEffect(() => {
    let isLatest = true
    const state = queue.current
    state.path = path
    state.last = state.last.then(async () => {
      if (!isLatest || path === null) return
      const answer = await client
        .send(path)
        .then((response) => response.json() as Promise<Value>)
        .then(
          (value): Resource<Value> => ({ value }),
          (error: unknown): Resource<Value> => ({ error: messageOf(error) }),
        )
      if (state.path !== path) return
      setResource((before) =>
        JSON.stringify(before) === JSON.stringify(answer)
          ? before
          : { value: before.value, ...answer },
      )
    })
    return () => {
      isLatest = false
    }
  }, [client, path, version])
  return resource
}

/** Fetches a picture with the API token, which an `<img>` cannot send, and returns an object URL for it. */
export function usePicture<It extends ApiRoute>(
  route: It,
  input: InputOf<It> | null,
): string | undefined {
  const { client } = useShell()
  const path = input && toRequest(route, input).path
  const [url, setUrl] = useState<string>()
  useEffect(() => {
    const toUrl = async (response: Response) => URL.createObjectURL(await response.blob())
    const loading = path ? client.send(path).then(toUrl, debugError) : undefined
    void loading?.then(setUrl)
    return () => void loading?.then((it) => it && URL.revokeObjectURL(it))
  }, [client, path])
  return path ? url : undefined
}

/** Binds single-key shortcuts, named by `KeyboardEvent.key`, outside form fields. Only J and K repeat when held. */
export function useKeys(keys: Record<string, (() => unknown) | false | undefined>): void {
  // Rebind the keys before paint, or a quick second key press would act on the previously selected card.
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const { key, ctrlKey, metaKey, altKey, repeat, shiftKey } = event
      // Ignore Caps Lock, or `a` (Accept) would become `A` (Accept all).
      const handler = keys[key.length === 1 && !shiftKey ? key.toLowerCase() : key]
      const [target] = event.composedPath()
      const isField =
        target instanceof HTMLSelectElement ||
        (isTextField(target) && !/^(checkbox|range)$/.test((target as HTMLInputElement).type))
      if (!handler || ctrlKey || metaKey || altKey || isField || (repeat && !/^[jk]$/.test(key)))
        return
      event.preventDefault()
      handler()
    }
    addEventListener('keydown', onKey)
    return () => removeEventListener('keydown', onKey)
  })
}
