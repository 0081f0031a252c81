export class Exporting {
  buttons() {
    return [];
  }
}
