import { createContext, useContext, useEffect, useLayoutEffect, useRef, useState } from 'react'
import { messageOf } from '../../../model/error.ts'
import type { ShellSettings } from '../../../model/overlay-options.ts'
import type { Session } from '../../../model/access-scope.ts'
import type { Observable, Writable } from '../../observable.ts'
import { isTextField } from '../../page/dom-tree.ts'
import type { Client } from '../../sync/client.ts'
import { useValue } from '../../use-value.ts'
import type { Actions } from './actions.ts'
import type { Auth } from './auth.ts'
import type { Notice } from './action-notices.ts'
import type { ServerConnection } from './server-connection.ts'
import type { Route } from './route.ts'

export type ShellState = ShellSettings & {
  read: Client['get']
  live: ServerConnection
  route: Observable<Route>
  notice: Writable<Notice | null>
  actions: Actions
  auth: Auth
}

export const ShellContext = createContext<ShellState>(undefined as never)

export const useShell = (): ShellState => useContext(ShellContext)

/** Returns the server session. It is never null here, since the shell renders its views only once it has one. */
export const useSession = (): Session => useValue(useShell().live.session) as Session

export type Resource<Value> = { value?: Value | undefined; error?: string | undefined }

export function withQuery(
  path: string,
  query: Record<string, string | number | boolean | undefined>,
): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    value === undefined || value === '' ? [] : [[name, String(value)]],
  )
  return `${path}?${new URLSearchParams(pairs)}`
}

/**
 * Fetches an API path, and refetches when the store or the files may have changed, or when `follows.key` changes.
 * The previous response stays until the next arrives. Requests run one at a time.
 */
export function useResource<Value>(
  path: string | null,
  follows: 'store' | 'files' | { key: string } = 'store',
): Resource<Value> {
  const { read, live } = useShell()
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
      const answer = await read<Value>(path).then(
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
  }, [read, path, version])
  return resource
}

/** Fetches a picture with the API token, which an `<img>` cannot send, and returns an object URL for it. */
export function usePicture(path: string | null): string | undefined {
  const { actions } = useShell()
  const [url, setUrl] = useState<string>()
  useEffect(() => {
    const loading = path
      ? actions.loadPicture(path).then((blob) => (blob ? URL.createObjectURL(blob) : undefined))
      : undefined
    void loading?.then(setUrl)
    return () => void loading?.then((it) => it && URL.revokeObjectURL(it))
  }, [actions, path])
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
