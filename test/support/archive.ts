/** What matters of an archive, without the ids and GUIDs that differ between two runs. */
export function contentOf(sandbox) {
  // Half a tree is deleted logically, under its working name, and is nobody's data.
  const isDiscardedCopy = ({ deleted, path }) => deleted && /¶Pilcrow[- ]copy[- ]/.test(path);
  return sandbox
    .snapshot()
    .filter((object) => !isDiscardedCopy(object))
    .map(({ id: _id, guid: _guid, parentId: _parentId, workflows, ...rest }) => ({
      ...rest,
      workflows: workflows.map(({ template, name }) => ({ template, name })),
    }))
    .sort((a, b) => a.path.localeCompare(b.path));
}
