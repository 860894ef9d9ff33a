import { isError } from '../../../model/error.ts'
import { observable, type Observable } from '../../observable.ts'

export type View = 'app' | 'inbox' | 'clusters' | 'documents' | 'edits' | 'runs'

/** The review shell's location. `#/runs/first/compare` is the view `runs` with the parts `first` and `compare`. */
export type Route = { view: View; parts: string[] }

const VIEWS = /^(app|inbox|clusters|documents|edits|runs)$/

export const linkTo = (view: View, ...parts: string[]): string =>
  `#/${[view, ...parts].map(encodeURIComponent).join('/')}`

export function goTo(view: View, ...parts: string[]): void {
  location.hash = linkTo(view, ...parts)
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part)
  } catch (error) {
    if (!isError(error, 'URIError')) throw error
    return part
  }
}

export function observeRoute(home: View): Observable<Route> {
  const read = (): Route => {
    const [view = '', ...parts] = location.hash.slice(2).split('/').map(decode)
    return VIEWS.test(view) ? { view: view as View, parts } : { view: home, parts: [] }
  }
  const route = observable(read())
  addEventListener('hashchange', () => route.set(read()))
  return route
}
