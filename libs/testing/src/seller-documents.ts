import { newId } from '@doorstep/kernel';

export interface Members {
  readonly [name: string]: string | number | Members | readonly Members[];
}

/** A request as a seller's system would hold it. `JSON.stringify` gives its JSON form. */
export function sellerDocument(DocType: string, DocContent: Members, apiKey = 'unused'): Members {
  const DocHeader = {
    DocID: newId(),
    DocType,
    SenderID: 'north',
    apiKey,
    Date: '2026-03-01T09:00:00',
  };
  return { jDispatchRequest: { DocHeader, DocContent } };
}

export function asXml(members: Members): string {
  const inside = (value: string | number | Members): string =>
    typeof value === 'object'
      ? `\n${asXml(value)}`
      : String(value).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return Object.entries(members)
    .flatMap(([name, member]) =>
      [member].flat().map((each) => `<${name}>${inside(each)}</${name}>\n`),
    )
    .join('');
}

export const SAMPLE_DRIVER = {
  Status: 'A',
  BranchID: '01',
  DriverID: '007',
  DriverName: 'Zoë Sample',
};

export const SAMPLE_CUSTOMER = {
  Status: 'A',
  CustomerID: '1E5',
  CustomerName: 'Café “Sample” & Co €',
  Address: '1 Example Street',
  City: 'Montréal',
  Province: 'QC',
  Country: 'CA',
  PhoneNumber: '555 0100',
};

export function sampleDelivery(Invoice: string, more: Members = {}): Members {
  return {
    BranchID: '01',
    Status: 'A',
    OrderDate: '2026-03-01T08:30:00',
    CustomerID: '1E5',
    DriverID: '007',
    Invoice,
    SubTotal: '999999999999.999999',
    Taxes: '0.10',
    Freight: '0',
    OtherChg: '-1.5',
    DeliveryType: 'Delivery',
    Total: '12.50',
    SignatureRequired: 'Y',
    Items: {
      LineCode: 'ABC',
      PartNumber: '0012',
      Qty: '2',
      Price: '0.1255',
      Discount: '',
      Extend: '.25',
    },
    OverrideAddress: { Address: '', City: '', Province: '', PostalCode: '' },
    ...more,
  };
}
